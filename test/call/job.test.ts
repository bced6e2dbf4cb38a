import { expect, test } from "vitest";
import { rational } from "../../backends/rational.ts";
import { job } from "../../src/call/job.ts";
import { settingsOf } from "../../src/call/options.ts";
import { parse } from "../../src/formats/parse.ts";
import { finish } from "../../src/model/work.ts";
import { toJson } from "../../src/run/json.ts";

const MINIMUM = parse("var x in [0, 1]\nminimize x^2");
const MAXIMUM = parse("var x in [0, 1]\nmaximize x^2");

/** Runs a solver that gives these answers, one for each time that it is asked. */
function resultOf(problem, options, ...answers) {
  const solver = function* () {
    yield {};
    return { answer: answers.shift() };
  };
  return finish(job(problem, settingsOf(options), solver)).result;
}

const between = (lower, upper, status = "optimal") => ({ status, lower, upper });

test.each([
  ["100", between(100, 100), "consistent"],
  ["100.78125", between(100, 100), "consistent"],
  ["100.79", between(100, 100), "wrong"],
  ["0.0078125", between(0, 0), "consistent"],
  ["0.0078126", between(0, 0), "wrong"],
  ["-0.0078126", between(0, 0), "wrong"],
  ["5", between(0, 10, "unknown"), "undecided"],
  ["-1", between(0, Infinity, "unknown"), "wrong"],
  ["inf", between(0, Infinity, "unknown"), "undecided"],
  ["5", { status: "approximate", approximate: 5 }, "undecided"],
  ["5", { status: "infeasible" }, "wrong"],
  ["inf", { status: "infeasible" }, "consistent"],
  ["-1e300", { status: "unbounded" }, "wrong"],
  ["-inf", { status: "unbounded" }, "consistent"],
])("the claim %s about the minimum %o is %s", (claim, answer, verdict) => {
  expect(resultOf(MINIMUM, { claim, tolerance: "1/128" }, answer).claim).toBe(verdict);
});

test("the infinities change places for a maximum", () => {
  expect(resultOf(MAXIMUM, { claim: Infinity }, { status: "unbounded" }).claim).toBe("consistent");
  expect(resultOf(MAXIMUM, { claim: Infinity }, { status: "infeasible" }).claim).toBe("wrong");
});

test("at tolerance 0 a claim is compared with the exact value", () => {
  const third = { ...between(0.333, 0.334), exact: rational.from("1/3") };
  expect(resultOf(MINIMUM, { claim: "1/3", tolerance: 0 }, third).claim).toBe("consistent");
  expect(resultOf(MINIMUM, { claim: 1 / 3, tolerance: 0 }, third).claim).toBe("wrong");
});

test("an enclosure across the edge of a claim is tightened, and kept if that fails", () => {
  const options = { claim: "0.012", tolerance: "0.01" };
  expect(resultOf(MINIMUM, options, between(0, 0.009), between(0, 0))).toMatchObject({ claim: "wrong", upper: 0 });
  expect(resultOf(MINIMUM, options, between(0, 0.009), between(-1, 1, "unknown"))).toMatchObject({
    status: "optimal",
    claim: "undecided",
    upper: 0.009,
  });
});

test("a result has its public fields and no others", () => {
  expect(resultOf(MINIMUM, {}, { ...between(0, 1), exact: undefined, basis: [1] })).toStrictEqual({
    ...between(0, 1),
    stats: { seconds: expect.any(Number) },
  });
});

test("a solver is stopped at the time limit, and its progress is reported meanwhile", () => {
  const seen = [];
  const endless = function* (_, context) {
    context.counts.boxes = 3;
    yield { progress: { lower: 1 } };
    while (!context.stopped()) yield {};
    return { answer: { status: "unknown", reason: context.stopped() } };
  };
  const { result } = finish(job(MINIMUM, settingsOf({ timeLimit: 0.15, onProgress: (p) => seen.push(p) }), endless));
  expect(result).toMatchObject({ reason: "the time limit of 0.15 s was reached", stats: { boxes: 3 } });
  expect(seen).toMatchObject([{ lower: 1, boxes: 3 }]);
});

test.each([
  [{ tolerance: -1 }, "the tolerance must be 0 or more"],
  [{ tolerance: Number.NaN }, "the tolerance must be a finite number"],
  [{ tolerance: "1e400" }, "the tolerance must be a finite number"],
  [{ timeLimit: Number.NaN }, "the time limit must be"],
  [{ timeLimit: "5" }, "the time limit must be"],
  [{ backend: "double" }, "the backend must be"],
  [{ method: "simplex:fast" }, "name=value"],
  [{ method: "simplex:a=1,a=2" }, "a is given twice"],
  [{ claim: "about 3" }, "the claim must be a finite number"],
  [{ certificate: "out.cert" }, "certificate must be true or false"],
  [{ certificate: true, backend: "float" }, "no certificate"],
  [{ degree: 2.5 }, "the degree must be"],
  [{ degree: 3 }, "no unknown function"],
  [{ at: [null] }, "a point must be"],
  [{ timelimit: 3 }, 'did you mean "timeLimit"'],
  [null, "the options must be"],
])("%o is refused", (options, message) => {
  expect(() => resultOf(MINIMUM, options)).toThrow(
    expect.objectContaining({ name: "SureboundError", code: "usage", message: expect.stringContaining(message) }),
  );
});

test("a claim needs a goal with a value", () => {
  expect(() => resultOf(parse("var x in [0, 1]\nprove x < 2"), { claim: 1 })).toThrow("minimize, maximize or margin");
});

const DIET = parse(`var x in [0, 4]
int n in [0, 9]
minimize x + n
subject to
  enough: 3*x + n >= 2
  band: -1 <= x - n <= 1`);

test.each([
  [{ x: "2/3", n: 0 }, "consistent", {}],
  [{ x: "0.666666666", n: 0 }, "consistent", { enough: "1/500000000" }],
  [{ x: "0.6666", n: 0 }, "wrong", { enough: "1/5000" }],
  [{ x: 1, n: 1 }, "wrong", {}],
  [{ x: 5, n: "1/4" }, "wrong", { band: "15/4", "bounds of x": "1", "integrality of n": "1/4" }],
])("the point %o is %s", (solution, verdict, violations) => {
  const result = resultOf(DIET, { solution }, { ...between(0.6, 0.7), exact: rational.from("2/3") });
  expect(result.claim).toBe(verdict);
  expect(toJson(result).violations).toEqual(violations);
});

test("a point is judged through functions that are not rational, and is wrong where they are undefined", () => {
  const problem = parse("var x in [-1, 1]\nmaximize exp(x)\nsubject to\n  log(x) <= 0");
  const verdict = (x) => resultOf(problem, { solution: { x } }, between(2.718281828, 2.718281829)).claim;
  expect([1, "0.999", -1].map(verdict)).toEqual(["consistent", "wrong", "wrong"]);
  expect(() => resultOf(problem, { solution: { X: 1 } })).toThrow('no variable "X"');
  expect(() => resultOf(problem, { solution: {} })).toThrow('no value for "x"');
});
