import { interval } from "../../backends/interval.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { counterexamples, systemOf } from "../../src/model/questions.ts";
import { finish } from "../../src/model/work.ts";
import { excludeRegion } from "../../src/positivity/region.ts";

/** The counterexamples to a claim, or the solutions of `solve`. Semicolons part the lines. */
export function systemFrom(text) {
  const problem = parseSb(text.replaceAll("; ", "\n").replace("where ", "subject to\n"));
  const system = systemOf(problem);
  return problem.goal.kind === "prove" ? counterexamples(system, problem.goal.claim).at(-1) : system;
}

export function declaredBox({ nodes, variables }) {
  const end = (at) => (at === undefined ? interval.whole : evaluate(interval, nodes, [at])[0]);
  return variables.map(({ lower, upper }) => [end(lower).lo, end(upper).hi]);
}

export function regionOf(system, { near = undefined, effort = 1 } = {}) {
  const request = { within: declaredBox(system), near, effort };
  return finish(excludeRegion(system, request, { counts: {}, stopped: () => undefined }));
}
