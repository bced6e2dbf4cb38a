import type Fraction from "fraction.js";
import { decimalDown, decimalUp } from "../../../backends/decimal.ts";
import { SureboundError } from "../../../backends/error.ts";
import { float } from "../../../backends/float.ts";
import { dyadicToFraction } from "../../../backends/fraction.ts";
import { rational } from "../../../backends/rational.ts";
import { didYouMean, quote } from "../../formats/suggest.ts";
import { refuseOption } from "../../model/call.ts";
import type { Problem } from "../../model/problem.ts";
import type { Method, Outcome, Work } from "../../model/work.ts";
import { analyse, type Structure } from "../analysis/structure.ts";
import { checkPoints, conclude, type Solved } from "../answer.ts";
import { type Approximation, sampleAtFractions } from "../approximation.ts";
import type { EquationContext } from "../context.ts";
import { approximate } from "../solver/approximate.ts";
import { Session, Stopped } from "../solver/session.ts";
import { largest, spaced } from "../terms/points.ts";
import { METHODS, type PaperMethod } from "./catalogue.ts";
import { MAX_DEGREE, Parameters } from "./parameters.ts";
import { Failed } from "./parts/failed.ts";
import { requireKind } from "./parts/kinds.ts";
import { isFiniteIn, type Numbers, rounded } from "./parts/rounded.ts";
import { type Request, Setting } from "./parts/setting.ts";
import { tabulate } from "./tabulate.ts";

const DEFAULT_DEGREE = 8;
const MAX_DIGITS = 300;
const BITS_PER_DIGIT = Math.log2(10);
/** Quadrature that is less sure than this is worth a remark. */
const DOUBT = 1e-13;
const DOUBLES: Numbers<number> = { A: float, bits: 53, workingBits: 53 };

interface Found {
  readonly approximation: Approximation;
  readonly objective?: number;
  readonly remarks: readonly (string | undefined)[];
  /** For each point to report, the value of each unknown past double precision. */
  readonly decimals?: readonly (string | undefined)[][];
}

function methodNamed(name: string): PaperMethod {
  const method = METHODS.find((each) => each.name === name);
  if (method) return method;
  const names = METHODS.map((each) => each.name);
  const help = didYouMean(name, names) || `; they have ${names.join(", ")}`;
  throw new SureboundError("usage", `there is no method ${quote(name)} for function equations${help}`);
}

/** The bits that the parameters ask for, if they do. */
function bitsOf(parameters: Parameters, backend: EquationContext["backend"]): number | undefined {
  const digits = parameters.whole("digits", 1, MAX_DIGITS);
  const bits = parameters.whole("bits", 4, Math.ceil(MAX_DIGITS * BITS_PER_DIGIT));
  if (digits !== undefined && bits !== undefined) throw new SureboundError("usage", "give bits or digits, not both");
  if (backend === "rational") throw new SureboundError("usage", "a named method cannot use the rational backend");
  return digits === undefined ? bits : Math.ceil(digits * BITS_PER_DIGIT);
}

function* compute<T>(
  method: PaperMethod,
  request: Request,
  numbers: Numbers<T>,
  report?: { readonly points: EquationContext["at"]; readonly write: (value: T) => string },
): Work<Found> {
  const setting = new Setting(request, numbers);
  const { A, axes, quadrature } = setting;
  const computed = yield* method.run(setting);
  const approximation = yield* tabulate(setting, computed);
  const decimals = report?.points?.map((point) => {
    const z = axes.map(({ lower, length }, k) => {
      const x = A.from(point.get(request.structure.spans[k].name) as Fraction);
      return A.min(A.max(A.div(A.sub(x, lower), length), A.zero), A.one);
    });
    return computed.functions.map((curve) => curve(z)).map((y) => (isFiniteIn(A, y) ? report.write(y) : undefined));
  });
  const doubt = `An integral is only resolved to about ${quadrature.doubt.toExponential(0)} of its size.`;
  const objective = computed.objective === undefined ? undefined : A.approximate(computed.objective);
  return {
    approximation,
    objective,
    decimals,
    remarks: [computed.remark, quadrature.doubt > DOUBT ? doubt : undefined],
  };
}

/** Runs a method with guard bits for what powers of the variable cancel, or in plain doubles if that is asked for. */
function computeIn(method: PaperMethod, request: Request, session: Session, asked?: number): Work<Found> {
  const context: EquationContext = session.context;
  if (context.backend === "float" && asked === undefined) return compute(method, request, DOUBLES);
  const bits = Math.max(asked ?? 0, 53);
  const workingBits = 2 * bits + 32 + 4 * request.degree;
  const A = rounded(workingBits, () => session.check());
  const digits = Math.floor((asked ?? 0) / BITS_PER_DIGIT);
  const write = (value: typeof A.one) => {
    const exact = dyadicToFraction(value);
    const [down, up] = [decimalDown(exact, digits), decimalUp(exact, digits)];
    return rational.certainlyLess(rational.add(exact, exact), rational.add(rational.from(down), rational.from(up)))
      ? down
      : up;
  };
  return compute(
    method,
    request,
    { A, bits, workingBits },
    asked === undefined ? undefined : { points: context.at, write },
  );
}

/** The automatic solver's solution, or why it has none. In two variables and for a control it costs too much. */
function* referenceOf(structure: Structure, context: EquationContext): Work<Approximation | string | undefined> {
  if (structure.spans.length > 1 || structure.objective) return undefined;
  const found = yield* approximate(structure, { ...context, degree: undefined, tolerance: 1e-10, counts: {} });
  return typeof found === "string" ? found : found.approximation;
}

function estimateOf(approximation: Approximation, reference: Approximation): string {
  const gaps = approximation.functions.flatMap((_, unknown) => [
    ...spaced(0, 1, 101).map(
      (z) => sampleAtFractions(approximation, unknown, [z]) - sampleAtFractions(reference, unknown, [z]),
    ),
  ]);
  return `It differs from the automatic solver's by about ${largest(gaps).toExponential(0)}, which is not a bound.`;
}

/** Solves a problem with unknown functions by the method that the context names, and keeps the functions. */
export function* solveByMethod(problem: Problem, context: EquationContext): Work<Solved> {
  const { name, parameters: given } = context.method as Method;
  const method = methodNamed(name);
  const parameters = new Parameters(method, given);
  const bits = bitsOf(parameters, context.backend);
  const { degree = DEFAULT_DEGREE, counts } = context;
  if (degree < 1 || degree > MAX_DEGREE)
    refuseOption("the degree of a named method", `from 1 to ${MAX_DEGREE}`, degree);
  const structure = analyse(problem);
  checkPoints(problem, context.at);
  const request: Request = { problem, structure, degree, parameters, counts };
  requireKind(new Setting(request, DOUBLES), method.takes);
  const known = yield* referenceOf(structure, context);
  const reference =
    typeof known === "object"
      ? (unknown: number, z: readonly number[]) => sampleAtFractions(known, unknown, z)
      : undefined;
  const session = new Session(structure, context);
  let found: Found;
  try {
    found = yield* session.watch(computeIn(method, { ...request, reference }, session, bits));
  } catch (error) {
    if (!(error instanceof Stopped || error instanceof Failed)) throw error;
    const reason =
      error instanceof Stopped ? error.message : `The method ${name} fails at degree ${degree}: ${error.message}.`;
    return { answer: { status: "unknown", reason } };
  }
  const { approximation, objective, remarks, decimals } = found;
  const estimate = typeof known === "object" ? estimateOf(approximation, known) : undefined;
  const remark = [`This is the result of the method ${name} at degree ${degree}.`, estimate, ...remarks]
    .filter(Boolean)
    .join(" ");
  const solved = yield* conclude(problem, { ...context, degree }, { approximation, objective, remark });
  // A discrete system may have a solution where the equation has none.
  const { status, residualBound = Infinity } = solved.answer;
  if (typeof known === "string" && status !== "enclosed" && residualBound > context.tolerance)
    return { answer: { status: "unknown", reason: known } };
  solved.answer.values?.forEach((values, point) => {
    for (const [unknown, decimal] of decimals?.[point].entries() ?? []) {
      if (decimal !== undefined) values[structure.names[unknown]].decimal = decimal;
    }
  });
  return solved;
}

export function* solveEquationsByMethod(problem: Problem, context: EquationContext): Work<Outcome> {
  return { answer: (yield* solveByMethod(problem, context)).answer };
}
