import { precise } from "../../backends/precise.ts";
import { Circuit } from "../model/circuit.ts";
import { type End, optimumAnswer } from "../model/ends.ts";
import { isEndlessRay } from "../model/far.ts";
import type { Problem } from "../model/problem.ts";
import { systemOf, withObjective } from "../model/questions.ts";
import type { Answer } from "../model/result.ts";
import type { System } from "../model/system.ts";
import { DEFAULT_BITS, limitsOf, type Range, readPoint } from "./domain.ts";
import { demand, type Reader } from "./reader.ts";
import { replaySearch } from "./tree.ts";
import { checkWitness, witnessOf } from "./witness.ts";

const MAX_DATA_DEPTH = 10_000;

/** A number that the minimum is at most, whatever the interval data: a tree of witnesses that cover them. */
export function worstMinimum(system: System, reader: Reader): number {
  const A = precise(DEFAULT_BITS);
  const circuit = new Circuit(system);
  const waiting: Range[][] = [limitsOf(A, system).map((limits) => limits.outer)];
  let worst = A.empty;
  for (let data = waiting.pop(); data; data = waiting.pop()) {
    if (reader.peek() !== "split") {
      worst = A.hull(worst, checkWitness(system, reader, data, circuit).value ?? A.whole);
      continue;
    }
    const line = reader.next();
    const i = line.index(circuit.size);
    const point = readPoint(A, line);
    demand(
      system.variables[i].kind === "data" && waiting.length < MAX_DATA_DEPTH,
      "this is no split of the interval data",
    );
    for (const side of [A.atLeast(point), A.atMost(point)]) waiting.push(data.with(i, A.intersect(data[i], side)));
  }
  return A.bounds(worst).hi;
}

/** What the certificate shows about the minimum of one system. */
function checkEnd(system: System, reader: Reader, uncertain: boolean): End {
  const A = precise(DEFAULT_BITS);
  if (reader.peek() === "ray") {
    const line = reader.next();
    const ray = system.variables.map(() => line.rational());
    const witness = witnessOf(checkWitness(system, reader));
    demand(
      !uncertain && witness.exact && isEndlessRay(system, witness.exact, ray),
      "the objective is not shown to fall along the ray",
    );
    return { closed: true, lower: -Infinity, upper: -Infinity, witness, ray };
  }
  const line = reader.next("cutoff");
  const cutoff = line.takes("inf") ? undefined : readPoint(A, line);
  let values = cutoff ?? A.empty;
  let closed = true;
  replaySearch({ system, inclusive: false }, cutoff, reader, (box) => {
    closed &&= !box;
    if (box) values = A.hull(values, box[system.variables.length]);
  });
  const lower = A.isEmpty(values) ? Infinity : A.bounds(values).lo;
  if (!["point", "exists", "split"].includes(reader.peek() ?? "")) return { closed, lower, upper: Infinity };
  if (uncertain) return { closed, lower, upper: worstMinimum(system, reader) };
  const witnessed = checkWitness(system, reader);
  return { closed, lower, upper: A.bounds(witnessed.value ?? A.whole).hi, witness: witnessOf(witnessed) };
}

/** `minimize`, `maximize` and `range`. */
export function checkOptimum(problem: Problem, reader: Reader): Answer {
  const { goal } = problem;
  demand("objective" in goal, "the problem asks for no optimum");
  const system = systemOf(problem);
  const uncertain = goal.kind !== "range" && problem.variables.some(({ kind }) => kind === "data");
  const end = (sign: 1 | -1): End => checkEnd(withObjective(system, goal.objective, sign), reader, uncertain);
  const least = goal.kind === "maximize" ? undefined : end(1);
  const greatest = goal.kind === "minimize" || least?.lower === Infinity ? undefined : end(-1);
  return optimumAnswer(problem, least, greatest);
}
