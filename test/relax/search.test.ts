import { describe, expect, test } from "vitest";
import { job, withCertificateText } from "../../src/call/job.ts";
import { settingsOf } from "../../src/call/options.ts";
import { check } from "../../src/check/index.ts";
import { parseSb } from "../../src/formats/sb/parse.ts";
import { finish } from "../../src/model/work.ts";
import { solveNonlinear } from "../../src/search/goals.ts";
import { METHODS } from "./support.ts";

describe.each(METHODS)("a whole search by %s", (method) => {
  function certified(source) {
    const problem = parseSb(source);
    const settings = settingsOf({ method, certificate: true, tolerance: 1e-4 });
    const result = withCertificateText(finish(job(problem, settings, solveNonlinear)));
    expect(check(problem, result.certificate)).toMatchObject({ status: "valid", proves: result.status });
    expect(result.certificate).toMatch(/^bernstein/m);
    return result;
  }

  test("encloses a constrained minimum", () => {
    const { status, lower, upper } = certified("var x, y in [0, 2]\nminimize x^3 - 3*x + x*y\nsubject to\nx + y >= 1");
    expect([status, lower <= -2, -2 <= upper, upper - lower <= 2e-4]).toEqual(["optimal", true, true, true]);
  });

  test("isolates every solution", () => {
    const { status, solutions } = certified("var x, y in [-3, 3]\nsolve\nsubject to\nx^2 + y^2 = 4\ny = sqrt(3)*x");
    const holding = (x) => solutions.filter(({ box }) => box.x[0] <= x && x <= box.x[1]).length;
    expect([status, solutions.length, holding(-1), holding(1)]).toEqual(["solved", 2, 1, 1]);
  });
});
