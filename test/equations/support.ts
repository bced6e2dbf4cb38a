import { expect } from "vitest";
import { solveEquations } from "../../src/equations/index.ts";

/** A problem from its declarations and constraints, each list with `;` between its lines. */
export function problem(declarations, constraints, goal = "solve") {
  return [...declarations.split(";"), goal, "subject to", ...constraints.split(";")].join("\n");
}

export const on = (interval, constraints) => problem(`var x in ${interval};unknown y(x)`, constraints);

/** Solves without a proof, which has tests of its own. */
export const approximately = (text, options = {}) =>
  solveEquations(text, { backend: "float", tolerance: 1e-10, ...options });

const SHARES = [0, 1e-7, 0.013, 0.27, 0.5, 0.83, 0.9999, 1];

/** The largest error of a function on an interval, relative to values over 1. */
export function errorOf(f, truth, [from, to] = [0, 1]) {
  const points = SHARES.map((share) => from + (to - from) * share);
  return Math.max(...points.map((x) => Math.abs(f.at(x) - truth(x)) / Math.max(1, Math.abs(truth(x)))));
}

export function refusal(text, options = {}) {
  try {
    approximately(text, options);
  } catch (error) {
    expect(error.name).toBe("SureboundError");
    return error;
  }
  throw new Error("it was not refused");
}
