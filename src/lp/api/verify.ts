import type Fraction from "fraction.js";
import type { Real } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { allowance, judgeClaim, type Verdict, worstVerdict } from "../../call/claim.ts";
import { type Inspection, inspectSolution } from "../../call/solution.ts";
import { lpSolverProblem } from "../../formats/linear/lp-solver.ts";
import { quote } from "../../formats/suggest.ts";
import { effortOf } from "../../model/call.ts";
import { linearModel, type ScaledForm } from "../../model/linear-model.ts";
import type { Problem } from "../../model/problem.ts";
import type { ExactValues, Result } from "../../model/result.ts";
import { AT_LOWER, AT_UPPER, BASIC, type Basis } from "../basis.ts";
import { magnitude } from "../exact/euclid.ts";
import { checkKeys, draftOf, exactAt, type LinearProgram, listAt, refuse } from "./arrays.ts";
import { inspectDuals, vertexOf } from "./duals.ts";
import { type LpOptions, type LpSolverModel, solveProblem } from "./solve.ts";

/** Where a basis puts a variable, or the value of a constraint's row. A free variable at `lower` is at 0. */
export type BasisStatus = "basic" | "lower" | "upper";

/** What another solver says of a `LinearProgram`. Every part that is given is judged. */
export interface LpAnswer {
  readonly status?: "optimal" | "infeasible" | "unbounded";
  readonly value?: Real;
  /** One value for each variable. */
  readonly point?: ArrayLike<Real>;
  /** For each constraint, the change of the optimum for a unit of its side. */
  readonly duals?: ArrayLike<Real>;
  readonly basis?: { readonly variables: readonly BasisStatus[]; readonly constraints: readonly BasisStatus[] };
}

/** The true result, with the verdict on the other answer and the exact amounts by which that breaks what it breaks. */
export type LpVerdict = Result & { claim: Verdict; violations: ExactValues };

const STATUSES = new Map([
  ["lower", AT_LOWER],
  ["basic", BASIC],
  ["upper", AT_UPPER],
]);

const both = (value: Fraction): [Fraction, Fraction] => [value, value];

function judgeStatus(result: Result, status: LpAnswer["status"]): Verdict {
  if (status === undefined || status === result.status) return "consistent";
  if (result.status !== "unknown") return "wrong";
  return status === "infeasible" && result.exactPoint ? "wrong" : "undecided";
}

function verdictOn(result: Result, verdicts: readonly Verdict[], parts: readonly Inspection[]): LpVerdict {
  const violations = Object.fromEntries(parts.flatMap((part) => Object.entries(part.violations)));
  return { ...result, claim: worstVerdict([...verdicts, ...parts.map(({ verdict }) => verdict)]), violations };
}

function refuseData(problem: Problem): void {
  if (problem.variables.some(({ kind }) => kind === "data")) {
    throw new SureboundError("usage", "an answer cannot be judged against interval data");
  }
}

function basisOf(given: NonNullable<LpAnswer["basis"]>, width: number, kept: readonly boolean[]): Basis {
  checkKeys("basis", given, ["variables", "constraints"]);
  const rows = listAt("basis.constraints", given.constraints, kept.length).filter((_, i) => kept[i]);
  return Int32Array.from(
    [...listAt("basis.variables", given.variables, width), ...rows],
    (word) => STATUSES.get(word) ?? refuse("basis", `${quote(String(word))} is not basic, lower or upper`),
  );
}

/**
 * Judges another solver's answer against the true one, which it returns. `consistent` and `wrong` are proved, to the
 * tolerance: the status is the true one, the value is the optimum, and a point, duals or a basis are feasible and optimal.
 */
export function verifyLp(program: LinearProgram, answer: LpAnswer, options: LpOptions = {}): LpVerdict {
  const draft = draftOf(program);
  const problem = draft.toProblem();
  const { tolerance } = effortOf(options);
  refuseData(problem);
  checkKeys("the answer", answer, ["status", "value", "point", "duals", "basis"]);
  const { status, value, point, duals, basis } = answer;
  if (Object.values(answer).every((part) => part === undefined)) refuse("the answer", "there is nothing to judge");
  if (![undefined, "optimal", "infeasible", "unbounded"].includes(status)) {
    refuse("status", '"optimal", "infeasible" or "unbounded" is expected');
  }
  if ((duals || basis) && draft.columns.some(({ integer }) => integer)) {
    refuse("the answer", "a program with integer variables has no duals and no basis");
  }
  const numbers = (where: string, list: ArrayLike<Real>, length: number) =>
    listAt(where, list, length).map((entry, k) => exactAt(`${where}[${k}]`, entry));
  const named = (values: readonly Fraction[]) => new Map(draft.columns.map(({ name }, j) => [name, values[j]]));
  // A row without a finite side is no part of the problem.
  const kept = draft.rows.map(({ lower, upper }) => Boolean(lower || upper));
  const parts: Inspection[] = [];
  if (value !== undefined)
    parts.push({ verdict: "consistent", violations: {}, objective: both(exactAt("value", value)) });
  if (point) parts.push(inspectSolution(problem, named(numbers("point", point, draft.columns.length)), tolerance));
  if (duals) {
    const own = numbers("duals", duals, kept.length).filter((_, i) => kept[i]);
    parts.push(inspectDuals(linearModel(problem), own, tolerance));
  }
  const start = basis && basisOf(basis, draft.columns.length, kept);
  if (start) {
    const model = linearModel(problem);
    const vertex = vertexOf(model, start);
    if (!vertex) parts.push({ verdict: "wrong", violations: {} });
    else
      parts.push(
        inspectSolution(problem, named(vertex.point), tolerance),
        inspectDuals(model, vertex.duals, tolerance),
      );
  }
  const result = solveProblem(problem, options, start);
  const claims = parts.flatMap(({ objective }) =>
    objective ? judgeClaim(result, problem.goal, objective, tolerance) : [],
  );
  return verdictOn(result, [judgeStatus(result, status), ...claims], parts);
}

/** The most that a form can move when each variable moves by half of `precision`. */
function roundingSlack({ coefficients, scale }: ScaledForm, precision: Fraction): Fraction {
  return precision.mul(coefficients.reduce((sum, entry) => sum + magnitude(entry), 0n)).div(2n * magnitude(scale));
}

/**
 * Judges what javascript-lp-solver's `Solve` returned for `model`, and returns the true result. That solver rounds
 * its numbers to `precision`, 1e-8 by default, and what this rounding can explain is not held against it.
 */
export function verifyLpSolver(
  model: LpSolverModel,
  result: object,
  { precision = "1e-8", ...options }: LpOptions & { readonly precision?: Real } = {},
): LpVerdict {
  const problem = lpSolverProblem(model);
  const { tolerance } = effortOf(options);
  const step = rational.abs(exactAt("precision", precision));
  const given = new Map(Object.entries(result ?? {}));
  if (typeof given.get("feasible") !== "boolean") refuse("the result", 'it has no "feasible", so it is not from Solve');
  const clash = problem.variables.find(({ name }) => ["feasible", "result", "bounded", "isIntegral"].includes(name));
  if (clash) refuse("the result", `it cannot tell the variable ${quote(clash.name)} from its own field: rename it`);
  const status = !given.get("feasible") ? "infeasible" : given.get("bounded") === false ? "unbounded" : "optimal";
  const truth = solveProblem(problem, options);
  if (status !== "optimal") return verdictOn(truth, [judgeStatus(truth, status)], []);
  const numbers = [...given].filter(([, value]) => typeof value === "number");
  if (numbers.some(([, value]) => !Number.isFinite(value))) return verdictOn(truth, ["wrong"], []);

  const point = new Map(problem.variables.map(({ name }) => [name, exactAt(name, given.get(name) ?? 0)]));
  const inspection = inspectSolution(problem, point, tolerance);
  const { rows, ranges, columnCount, objective } = linearModel(problem);
  const allowed = new Map(
    rows.map((row, i) => {
      const sides = Object.values(ranges[columnCount + i]).map((side) => side?.div(row.scale).abs() ?? rational.zero);
      return [row.name, roundingSlack(row, step).add(allowance(sides.reduce(rational.max), tolerance))];
    }),
  );
  const explained = Object.entries(inspection.violations).every(([name, amount]) =>
    amount.lte(allowed.get(name) ?? step.add(rational.from(tolerance))),
  );
  const judge = (claim: Fraction, slack: Fraction): Verdict => {
    const widened = tolerance + rational.approximate(slack.div(rational.max(rational.one, claim.abs())));
    return judgeClaim(truth, problem.goal, both(claim), widened);
  };
  const verdicts = [
    judgeStatus(truth, status),
    judge(exactAt("result", given.get("result")), step),
    ...(inspection.objective ?? []).map((claim) => judge(claim, roundingSlack(objective, step))),
  ];
  return verdictOn(truth, verdicts, [{ ...inspection, verdict: explained ? "consistent" : inspection.verdict }]);
}
