import fc from "fast-check";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { check } from "../../src/check/index.ts";
import { parseExpression, parseSb } from "../../src/formats/sb/parse.ts";
import { evaluate } from "../../src/model/evaluate.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";
import { finish, proofText } from "../../src/model/work.ts";
import { solveNonlinear } from "../../src/search/goals.ts";

export const P = precise(256);
export const NAMES = ["x", "y", "z"];

/** A problem from one line: `;` separates statements and `st` stands for `subject to`. */
export const problemOf = (text) => parseSb(text.replaceAll(" st ", "\nsubject to\n").replaceAll(";", "\n"));

/** Solves with a certificate. `pauses` stops the search after so many looks at the clock, the same on every machine. */
export function solved(text, { tolerance = 1e-8, pauses = Infinity, ...rest } = {}) {
  const problem = problemOf(text);
  const counts = {};
  let left = pauses;
  const stopped = () => (left-- <= 0 ? "stopped" : undefined);
  const { answer, proof } = finish(solveNonlinear(problem, { tolerance, certify: true, counts, stopped, ...rest }));
  const certificate = proof === undefined ? undefined : [...proofText(certificateOf(problem, proof))].join("");
  return { problem, answer, counts, certificate, replay: () => check(problem, certificate) };
}

/** A constant expression, enclosed with 256 bits. */
export function constant(text) {
  const { nodes, root } = parseExpression(text);
  return evaluate(P, nodes, [root])[0];
}

/** Whether [lo, hi], in doubles, meets the enclosure of a true value. */
export const holds = (lo, hi, truth) =>
  (lo === -Infinity || (lo < Infinity && P.possiblyLessOrEqual(P.from(lo), truth))) &&
  (hi === Infinity || (hi > -Infinity && P.possiblyLessOrEqual(truth, P.from(hi))));

/** `expression` with each variable replaced by its coordinate. */
export const at = (expression, point) => expression.replace(/\b[xyz]\b/g, (name) => `(${point[NAMES.indexOf(name)]})`);

export const isDefinedAt = (expression, point) => {
  const value = constant(at(expression, point));
  return P.isDefined(value) && P.certainlyLess(P.abs(value), P.from(1e9));
};

const FUNCTIONS = "abs sqrt cbrt exp log sin cos tan asin acos atan sinh cosh tanh".split(" ");
export const numeral = fc.constantFrom("0", "1", "2", "3", "1/2", "1/3", "0.1", "7/4", "10", "1e-3", "pi");

/** Random expressions in the first `size` variables. */
export function expressions(size, { polynomial = false } = {}) {
  const variable = fc.constantFrom(...NAMES.slice(0, size));
  const grow = (depth) => {
    if (depth === 0) return fc.oneof({ arbitrary: variable, weight: 3 }, { arbitrary: numeral, weight: 1 });
    const part = fc.oneof(grow(depth - 1), grow(0));
    const join = (...signs) =>
      fc.tuple(part, fc.constantFrom(...signs), part).map(([a, sign, b]) => `(${a} ${sign} ${b})`);
    const power = (...exponents) => fc.tuple(part, fc.constantFrom(...exponents)).map(([a, n]) => `((${a})^${n})`);
    const plain = [join("+", "-"), join("+", "-", "*"), join("*"), power(2, 2, 3, 4, 5)];
    if (polynomial) return fc.oneof(...plain);
    const call = fc.tuple(fc.constantFrom(...FUNCTIONS), part).map(([name, a]) => `${name}(${a})`);
    const choice = fc.tuple(fc.constantFrom("min", "max"), part, part).map(([name, a, b]) => `${name}(${a}, ${b})`);
    const entropy = part.map((a) => `(${a}*log(${a}))`);
    return fc.oneof(
      ...plain,
      join("/"),
      power(0, -1, -2, -3, 0.5, 1.5, -0.25, "(pi*x)"),
      call,
      call,
      fc.oneof(choice, entropy),
    );
  };
  return grow(3);
}

/** A rational point, and declarations of a box that holds it, often on an edge or on the first split plane. */
export function plantedPoints(size) {
  const coordinate = fc.tuple(fc.integer({ min: -12, max: 12 }), fc.constantFrom(1, 2, 3, 4, 7, 10));
  const reach = fc.constantFrom("0", "1/1000", "1/10", "1", "1", "5/2");
  return fc.array(fc.tuple(coordinate, reach, reach), { minLength: size, maxLength: size }).map((sides) => {
    const point = sides.map(([[n, d]]) => `${n}/${d}`);
    const declarations = sides.map(
      ([, below, above], i) => `var ${NAMES[i]} in [${point[i]} - ${below}, ${point[i]} + ${above}]`,
    );
    return { point, exact: point.map((x) => rational.from(x)), declarations: declarations.join(";") };
  });
}

export const RUNS = Number(process.env.RUNS ?? 1);

/** The constant 1, written so that only many small boxes show it. */
export const ONE = "1 + ((x + 1)*(y + 1))^(pi/4) - (x + 1)^(pi/4)*(y + 1)^(pi/4)";
