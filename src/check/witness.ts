import type Fraction from "fraction.js";
import { precise } from "../../backends/precise.ts";
import { Circuit } from "../model/circuit.ts";
import type { Witness } from "../model/ends.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import type { Condition, System } from "../model/system.ts";
import { DEFAULT_BITS, isWithin, limitsOf, type Range, readBits, readBox, readPoint } from "./domain.ts";
import { type Combination, MeanValue } from "./mean-value.ts";
import { GateRanges } from "./ranges.ts";
import { demand, type Line, type Reader, unknownRule } from "./reader.ts";
import { readCombination } from "./steps.ts";

/** A box that holds a point of a system, and the objective's value there. */
export interface Witnessed {
  readonly box: readonly Range[];
  readonly exact?: readonly Fraction[];
  readonly value?: Range;
}

/** An irrational value at an exact point is enclosed with each of these precisions in turn. */
const POINT_BITS = [192, 768, 3072];

function holds(value: Range, relation: Condition["relation"]): boolean {
  const A = precise(DEFAULT_BITS);
  if (A.isEmpty(value)) return false;
  if (relation === "=") return A.certainlyEqual(value, A.zero);
  return relation === "<" ? A.certainlyLess(value, A.zero) : A.certainlyLessOrEqual(value, A.zero);
}

/** The point as a witness, or undefined unless it is shown to be a point of `system`. */
export function pointWitness(system: System, exact: readonly Fraction[]): Witnessed | undefined {
  const A = precise(POINT_BITS[0]);
  /** The value of `at`, if it is shown to be defined, and to stand in `relation` to 0 where one is given. */
  const valueAt = (at: Expr, relation?: Condition["relation"]): Range | undefined => {
    const rational = exactValue(system.nodes, at, exact);
    for (const B of POINT_BITS.map(precise)) {
      const coordinates = (): Range[] => exact.map((x) => B.from(x));
      const value = rational ? B.from(rational) : evaluate(B, system.nodes, [at], coordinates())[0];
      if (B.isDefined(value) && (!relation || holds(value, relation))) return value;
      // More bits may tell a sign, but will not make a value exactly 0.
      if (rational || relation === "=" || B.isEmpty(value) || (relation && B.certainlyLess(B.zero, value))) break;
    }
    return undefined;
  };
  const box = exact.map((x) => A.from(x));
  const allowed = limitsOf(A, system).every(({ lower, upper }, i) => {
    if (system.variables[i].kind === "integer" && exact[i].d !== 1n) return false;
    const above = !lower || (lower.exact?.lte(exact[i]) ?? A.certainlyLessOrEqual(lower.range, box[i]));
    return above && (!upper || (upper.exact?.gte(exact[i]) ?? A.certainlyLessOrEqual(box[i], upper.range)));
  });
  if (!allowed || !system.conditions.every((c) => valueAt(c.expression, c.relation))) return undefined;
  if (system.objective === undefined) return { box, exact };
  const value = valueAt(system.objective);
  return value && { box, exact, value };
}

/** Reads a box, a centre in it, and a combination of equations for each unknown, and applies the Newton test. */
export function checkNewton(system: System, line: Line, reader: Reader, circuit = new Circuit(system)) {
  const A = precise(readBits(line));
  const box = readBox(A, line, circuit.size);
  const centreLine = reader.next("centre");
  const centre = box.map(() => readPoint(A, centreLine));
  demand(
    centre.every((c, i) => A.isSubset(c, box[i])),
    "the centre is outside the box",
  );
  const unknowns = new Map<number, Combination<Range>>();
  const equations = new Set<number>();
  while (reader.peek() === "unknown") {
    const next = reader.next();
    const i = next.index(circuit.size);
    const combination = readCombination(A, next, circuit.objectiveRow);
    demand(system.variables[i].kind !== "integer" && !unknowns.has(i), "an unknown is an integer, or is named twice");
    demand(
      combination.every(([j]) => system.conditions[j].relation === "="),
      "a row is not an equation",
    );
    for (const [j] of combination) equations.add(j);
    unknowns.set(i, combination);
  }
  const ranges = new GateRanges(A, circuit);
  const forms = new MeanValue(ranges, box, centre);
  demand(forms.hasOneZero(unknowns, box), "the Newton test fails");
  return { A, box, unknowns, equations, ranges, forms };
}

/**
 * Replays a proof that `system` has a point. Given `data`, a range for each variable, it must have one for every
 * value of the interval data in those ranges.
 */
export function checkWitness(system: System, reader: Reader, data?: readonly Range[], circuit?: Circuit): Witnessed {
  const line = reader.next();
  const isData = (i: number): boolean => data !== undefined && system.variables[i].kind === "data";
  if (line.rule === "point") {
    demand(!system.variables.some((_, i) => isData(i)), "one point does not cover the interval data");
    const witness = pointWitness(
      system,
      system.variables.map(() => line.rational()),
    );
    demand(witness, "the point is not shown to be feasible");
    return witness;
  }
  if (line.rule !== "exists") throw unknownRule(line);
  const { A, box, unknowns, equations, ranges, forms } = checkNewton(system, line, reader, circuit);
  // As many equations as unknowns: the combinations are then a regular matrix, and their zero is one of the equations.
  demand(equations.size === unknowns.size, "the equations are not as many as the unknowns");
  for (const [i, limits] of limitsOf(A, system).entries()) {
    const covered = isData(i) ? data?.[i] : limits.fixed ? limits.outer : undefined;
    if (covered) demand(!unknowns.has(i) && A.isSubset(covered, box[i]), `the box does not cover variable ${i}`);
    else demand(isWithin(A, box[i], limits), `the box leaves the bounds of variable ${i}`);
    if (system.variables[i].kind !== "integer") continue;
    demand(A.certainlyEqual(box[i], box[i]) && A.ends(box[i]).lo?.d === 1n, `variable ${i} is not one whole number`);
  }
  const values = ranges.circuit.rows.slice(0, system.conditions.length + 1).map((row, j) => {
    ranges.forward(row, box);
    const natural = ranges.values[row.root];
    return forms.form(j) ? A.intersect(natural, forms.enclose(j, box)) : A.empty;
  });
  for (const [j, { relation }] of system.conditions.entries()) {
    demand(equations.has(j) || holds(values[j], relation), `condition ${j} is not shown to hold`);
  }
  const value = values[system.conditions.length];
  demand(!A.isEmpty(value), "the objective is not shown to be defined");
  return { box, value };
}

/** A witness in doubles, rounded outwards. */
export function witnessOf({ box, exact }: Witnessed): Witness {
  const ends = box.map((range) => precise(DEFAULT_BITS).bounds(range));
  return { box: ends.map(({ lo, hi }) => [lo, hi]), exact };
}
