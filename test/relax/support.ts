import { interval } from "../../backends/interval.ts";
import { precise } from "../../backends/precise.ts";
import { bernsteinRules } from "../../src/check/bernstein-rules.ts";
import { Line } from "../../src/check/reader.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { systemOf } from "../../src/model/questions.ts";
import { lift } from "../backends/support.ts";

export const CHECKER = precise(96);
export const HIMMELBLAU = "var x, y in [-5, 5]\nminimize (x^2 + y - 11)^2 + (x + y^2 - 7)^2";

/** The system of a `minimize` or `solve` problem, and its box with the objective below `cutoff`. */
export function setUp(source, cutoff = Infinity) {
  const problem = parseSb(source);
  const system = { ...systemOf(problem), objective: problem.goal.objective };
  const end = (expr, side, far) => (expr === undefined ? far : evaluate(interval, problem.nodes, [expr], [])[0][side]);
  const ends = problem.variables.flatMap(({ lower, upper }) => [
    end(lower, "lo", -Infinity),
    end(upper, "hi", Infinity),
  ]);
  return { system, box: Float64Array.of(...ends, -Infinity, cutoff) };
}

export const sidesOf = (box) =>
  Array.from({ length: box.length / 2 }, (_, i) => lift({ lo: box[2 * i], hi: box[2 * i + 1] }));

/** What the checker has left of `box` after `lines`; undefined for nothing. */
export function replay(system, box, lines) {
  const rules = bernsteinRules(system);
  const sides = sidesOf(box);
  for (const text of lines) {
    const line = new Line(text);
    rules.get(line.rule)(line, sides, CHECKER);
    if (line.more) throw new Error(`${text} was not read whole`);
    if (sides.some((side) => CHECKER.isEmpty(side))) return undefined;
  }
  return sides;
}

/** `name:key=value,...` as the command line gives it. */
export function method(text) {
  const [name, list] = text.split(":");
  return { name, parameters: new Map(list?.split(",").map((pair) => pair.split("="))) };
}

export const METHODS = [
  "tensor",
  "polytope",
  "polytope:sqrt=true",
  "mourrain-pavone",
  "rlt",
  "bernstein:relaxation=0",
  "bernstein:raise=1",
  "bernstein:relaxation=2",
  "hull-pruning",
];

/** Applies `contractors` in order to a copy of `start`, `passes` times. */
export function run(contractors, start, passes = 1) {
  const box = start.slice();
  const log = [];
  const alive = Array.from({ length: passes }).every(() => contractors.every((each) => each.contract(box, log)));
  return { box, log, alive };
}
