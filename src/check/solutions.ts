import { precise } from "../../backends/precise.ts";
import { byName } from "../model/ends.ts";
import type { Problem, Variable } from "../model/problem.ts";
import { systemOf } from "../model/questions.ts";
import type { Answer, Solution } from "../model/result.ts";
import { DEFAULT_BITS, type Range, readBox } from "./domain.ts";
import { demand, type Reader } from "./reader.ts";
import { Steps } from "./steps.ts";
import { replayLemmas, replayTree } from "./tree.ts";
import { checkNewton, checkWitness } from "./witness.ts";

/** One solution: `region` holds no other, and `box`, inside it, holds this one. */
export interface Isolated {
  readonly region: readonly Range[];
  readonly box: readonly Range[];
}

export const isInside = (inner: readonly Range[], outer: readonly Range[]): boolean =>
  outer.every((range, i) => precise(DEFAULT_BITS).isSubset(inner[i], range));

/**
 * Lists each solution once, given that every solution is one of `isolated` or lies in a `possible` box. A box is
 * `unique` if it meets no other, even after its ends are rounded outwards to doubles and then to 17 digits.
 */
export function listSolutions(
  variables: readonly Variable[],
  isolated: readonly Isolated[],
  possible: readonly (readonly Range[])[],
): Solution[] {
  const A = precise(DEFAULT_BITS);
  const distinct: Isolated[] = [];
  for (const one of isolated) {
    if (!distinct.some((other) => isInside(one.box, other.region) || isInside(other.box, one.region)))
      distinct.push(one);
  }
  const boxes = [...distinct.map(({ box }) => box), ...possible];
  const slack = A.hull(A.dyadic(-1n, -50), A.dyadic(1n, -50));
  return boxes.map((box, k) => {
    const ends = box.map((range) => A.bounds(range)).map(({ lo, hi }): [number, number] => [lo, hi]);
    // An end beyond the doubles is printed as infinite, which no slack covers.
    const grown =
      k < distinct.length && ends.flat().every(Number.isFinite)
        ? box.map((x) => A.add(x, A.mul(slack, A.add(A.abs(x), A.dyadic(1n, -1000)))))
        : undefined;
    const alone = grown && boxes.every((other, l) => l === k || grown.some((x, i) => !A.possiblyEqual(x, other[i])));
    return { status: alone ? "unique" : "possible", box: byName(variables, ends) };
  });
}

/** Replays a `unique` block: a region with at most one solution, then a witness inside it. */
export function checkIsolated(steps: Steps<Range>, reader: Reader): Isolated {
  const { circuit, limits } = steps;
  const { system } = circuit;
  const { A, box: region, unknowns } = checkNewton(system, reader.next("unique"), reader, circuit);
  for (const [i, { kind }] of system.variables.entries()) {
    const given = kind === "data" || limits[i].fixed;
    const settled = given
      ? !unknowns.has(i) && A.isSubset(limits[i].outer, region[i])
      : unknowns.has(i) || A.certainlyEqual(region[i], region[i]);
    demand(settled, `variable ${i} is left free`);
  }
  const { box } = checkWitness(
    system,
    reader,
    limits.map(({ outer }) => outer),
    circuit,
  );
  demand(isInside(box, region), "the solution is outside its region");
  return { region, box };
}

export function checkSolutions(problem: Problem, reader: Reader): Answer {
  demand(problem.goal.kind === "solve" && !problem.unknowns?.length, "the problem is no system of equations");
  const question = { system: systemOf(problem), inclusive: true };
  const steps = new Steps(precise, question, undefined);
  const isolated: Isolated[] = [];
  const possible: Range[][] = [];
  while (reader.peek() === "unique") isolated.push(checkIsolated(steps, reader));
  while (reader.peek() === "possible") possible.push(readBox(precise(DEFAULT_BITS), reader.next(), steps.circuit.size));
  const { root, regions } = replayLemmas(question, steps, reader);
  replayTree(steps, root, reader, {
    regions: [...isolated.map(({ region }) => region), ...regions],
    open: (box) => demand(!box || possible.some((outer) => isInside(box, outer)), "an open leaf is in no possible box"),
  });
  const solutions = listSolutions(problem.variables, isolated, possible);
  if (solutions.every(({ status }) => status === "unique")) return { status: "solved", solutions };
  return { status: "unknown", solutions, reason: "some boxes are not shown to hold exactly one solution" };
}
