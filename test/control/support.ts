import { expect } from "vitest";
import { check } from "../../src/check/index.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { run } from "../../src/run/run.ts";

/** Semicolons part the lines. */
export const problemOf = (text) => parseSb(text.replaceAll(";", "\n"));

/** The result, once its certificate has been replayed to the same answer. */
export function certified(text, options = {}) {
  const problem = problemOf(text);
  const result = run(problem, { certificate: true, timeLimit: 50, ...options });
  if (result.certificate === undefined) expect(result.status).toBe("unknown");
  else {
    const { status, lower, level, lyapunov } = result;
    const replayed = check(problem, result.certificate);
    expect({ ...replayed, reason: replayed.status === "rejected" && replayed.reason }).toMatchObject({
      reason: false,
      proves: status,
    });
    expect([replayed.lower, replayed.level, replayed.lyapunov]).toEqual([lower, level, lyapunov]);
  }
  return result;
}

export function expectMargin({ status, lower, upper }, truth, tolerance = 1e-8) {
  expect(status).toBe("enclosed");
  expect(lower).toBeLessThanOrEqual(truth);
  expect(upper).toBeGreaterThanOrEqual(truth);
  expect(upper - lower).toBeLessThanOrEqual(tolerance * Math.max(1, truth));
}
