// The control goals, each to its solver.
import { SureboundError } from "../../backends/error.ts";
import { checkControl } from "../check/control/index.ts";
import { Reader } from "../check/reader.ts";
import { Dynamics } from "../model/control/dynamics.ts";
import { StateMatrix } from "../model/control/matrix.ts";
import { coefficientsOf, Family } from "../model/control/roots.ts";
import { Scaling } from "../model/control/scaling.ts";
import { type Square, Terms } from "../model/control/terms.ts";
import type { Expr } from "../model/expression.ts";
import type { Problem, Stability } from "../model/problem.ts";
import { systemOf } from "../model/questions.ts";
import type { System } from "../model/system.ts";
import { type Context, type Outcome, proofText, type Solver, type Work } from "../model/work.ts";
import { findLyapunov, LYAPUNOV_METHODS } from "./lyapunov/find.ts";
import { verifyLyapunov } from "./lyapunov/verify.ts";
import { MarginSearch, marginOutcome } from "./margin.ts";
import { QUADRATIC_METHODS, QuadraticStability, ScalableMatrix } from "./quadratic/stability.ts";
import { coveringData, rootsAreStable, ScalableRoots } from "./roots/margin.ts";
import { SHELL_FORMS, shellBracket } from "./roots/shells.ts";
import { quickDeterminant } from "./roots/transform.ts";
import { all, answerOf, Inquiry, type Verdict } from "./verdict.ts";

/** The name of the method that was asked for, which must be one of `known` and have no parameters but `parameters`. */
function methodOf(
  { method }: Context,
  known: readonly string[],
  parameters: readonly string[] = [],
): string | undefined {
  if (!method) return undefined;
  if (!known.includes(method.name)) {
    const choice = known.length > 0 ? `it has ${known.join(", ")}` : "it has no choice of methods";
    throw new SureboundError("usage", `there is no method ${JSON.stringify(method.name)} for this goal; ${choice}`);
  }
  const stray = [...method.parameters.keys()].find((key) => !parameters.includes(key));
  if (stray !== undefined)
    throw new SureboundError("usage", `the method ${method.name} has no parameter ${JSON.stringify(stray)}`);
  return method.name;
}

function outcomeOf(domain: System, verdict: Verdict): Outcome {
  const answer = answerOf(domain, verdict);
  return verdict.status === "unknown"
    ? { answer }
    : { answer, proof: [verdict.status === "proved" ? "holds\n" : "fails\n", verdict.proof] };
}

const hasData = ({ variables }: Problem): boolean => variables.some(({ kind }) => kind === "data");

function* ofPolynomial(
  problem: Problem,
  { kind, polynomial }: Extract<Stability, { symbol: number }>,
  context: Context,
): Work<Outcome> {
  const system = systemOf(problem);
  const [terms, inquiry] = [new Terms(system.nodes), new Inquiry(context)];
  const domain = terms.where(system);
  const family = new Family(
    terms,
    domain.variables.length,
    kind,
    coefficientsOf(terms, polynomial, problem.position),
    quickDeterminant,
  );
  const method = methodOf(context, problem.goal.kind === "margin" ? ["shells"] : [], ["form"]);
  if (problem.goal.kind !== "margin")
    return outcomeOf(domain, yield* rootsAreStable(family, polynomial, domain, inquiry));
  const scaling = new Scaling(terms, domain, problem.position);
  const search = new MarginSearch(new ScalableRoots(family, polynomial, scaling, inquiry), inquiry);
  if (method) {
    const form = SHELL_FORMS.find((name) => name === (context.method?.parameters.get("form") ?? "baumann"));
    if (!form) throw new SureboundError("usage", `the form of the method shells is ${SHELL_FORMS.join(" or ")}`);
    return marginOutcome(
      domain,
      yield* search.confirm(...(yield* shellBracket(family, domain, scaling, form, context))),
    );
  }
  const ends = yield* search.run();
  return hasData(problem) ? yield* coveringData(domain, scaling, ends, inquiry) : marginOutcome(domain, ends);
}

function* ofMatrix(problem: Problem, entries: Square<Expr>, context: Context): Work<Outcome> {
  const system = systemOf(problem);
  const [terms, inquiry] = [new Terms(system.nodes), new Inquiry(context)];
  const domain = terms.where(system);
  const matrix = new StateMatrix(terms, domain.variables.length, entries, quickDeterminant);
  const stability = new QuadraticStability(matrix, context, methodOf(context, QUADRATIC_METHODS));
  if (problem.goal.kind !== "margin") return outcomeOf(domain, yield* stability.test(domain, inquiry));
  const scalable = new ScalableMatrix(stability, new Scaling(terms, domain, problem.position), context);
  const ends = yield* new MarginSearch(scalable, inquiry).run();
  if (!hasData(problem) || !ends.upper?.factor.gt(0)) return marginOutcome(domain, ends);
  const reason =
    "no upper end is known that covers all the interval data; declare them as variables to have them scaled too";
  return marginOutcome(domain, { lower: ends.lower, reason });
}

function* ofDynamics(problem: Problem, context: Context): Work<Outcome> {
  const { goal } = problem;
  const [dynamics, inquiry] = [new Dynamics(problem), new Inquiry(context)];
  const { domain, rates } = dynamics;
  const method = methodOf(context, goal.kind === "lyapunov" ? [] : LYAPUNOV_METHODS);
  if (goal.kind !== "lyapunov")
    return outcomeOf(
      domain,
      yield* findLyapunov(dynamics, goal.kind === "find_lyapunov" ? goal.degree : 2, inquiry, method),
    );
  return outcomeOf(
    domain,
    yield* all([
      inquiry.defined(domain, [goal.candidate, ...rates]),
      verifyLyapunov(dynamics, goal.candidate, inquiry),
    ]),
  );
}

function rigorously(problem: Problem, context: Context): Work<Outcome> {
  const property = "property" in problem.goal ? problem.goal.property : undefined;
  if (property && property.kind !== "quadratically_stable") return ofPolynomial(problem, property, context);
  return property?.matrix ? ofMatrix(problem, property.matrix, context) : ofDynamics(problem, context);
}

export const solveControl: Solver = function* (problem, context) {
  const replays = context.backend === "rational";
  const { answer, proof } = yield* rigorously(problem, { ...context, certify: context.certify || replays });
  if (context.backend === "float") {
    const { status, reason, lower, point, lyapunov } = answer;
    const seems = status === "unknown" ? reason : `the answer seems to be "${status}"`;
    return {
      answer: {
        status: "approximate",
        approximate: lower,
        point,
        lyapunov,
        reason: `the float backend proves nothing; ${seems}`,
      },
    };
  }
  if (proof === undefined) return { answer };
  const replayed =
    replays && answer.status !== "unknown" ? checkControl(problem, new Reader(proofText(proof))) : answer;
  return { answer: replayed, proof: ["control\n", proof] };
};
