import { precise } from "../../../backends/precise.ts";
import { chebyshevInterpolant, chebyshevPoints } from "../../../src/equations/chebyshev.ts";
import { proveSolution } from "../../../src/equations/proof/index.ts";
import { parseExpression, parseSb } from "../../../src/formats/sb/parse.ts";
import { evaluate } from "../../../src/model/evaluate.ts";
import { finish } from "../../../src/model/work.ts";

export const P = precise(160);

/** The value of a constant text, to 160 bits. */
export function constantOf(text) {
  const { nodes, root } = parseExpression(text);
  return evaluate(P, nodes, [root])[0];
}

/** The value of an expression in x. */
export const valueAt = (text, x) => constantOf(text.replace(/\bx\b/g, `(${x})`));

/** A Chebyshev series in 2z - 1, to 160 bits. */
export function seriesAt(coefficients, z) {
  const x = P.sub(P.add(z, z), P.one);
  const angle = P.acos(P.intersect(x, P.hull(P.from(-1), P.one)));
  return [...coefficients].reduce((sum, c, k) => P.add(sum, P.mul(P.from(c), P.cos(P.mul(P.from(k), angle)))), P.zero);
}

/** The least distance that two enclosures can be apart. */
export const gap = (a, b) => P.bounds(P.abs(P.sub(a, b))).lo;

export function problemOf(constraints, { from = "0", to = "1", unknowns = "y(x)" } = {}) {
  return parseSb(`var x in [${from}, ${to}]\nunknown ${unknowns}\nsolve\nsubject to\n${constraints.join("\n")}\n`);
}

/** The interpolants of functions on [lower, upper], piece by piece. */
export function interpolated(functions, { lower = 0, upper = 1, size = 20, breaks = [0, 1] } = {}) {
  const cell = (f, from, to) => {
    const values = chebyshevPoints(size).map((u) => f(lower + (upper - lower) * (from + ((to - from) * (u + 1)) / 2)));
    return { shape: [size], coefficients: chebyshevInterpolant(values) };
  };
  return {
    axes: [{ variable: 0, lower, upper, power: 1, breaks }],
    functions: functions.map((f) => breaks.slice(1).map((to, k) => cell(f, breaks[k], to))),
  };
}

export function prove(problem, approximation, extra = {}) {
  const context = { tolerance: 1e-12, certify: false, counts: {}, stopped: () => undefined, ...extra };
  return finish(proveSolution(problem, approximation, context));
}

/** The exact error of an approximation on one piece, at x = from + share (to - from). */
export function errorAt({ axes, functions }, truth, share, { from = "0", to = "1", unknown = 0 } = {}) {
  const z = P.pow(P.from(share), P.div(P.one, P.from(axes[0].power)));
  return gap(seriesAt(functions[unknown][0].coefficients, z), valueAt(truth, `${from} + ${share}*(${to} - (${from}))`));
}
