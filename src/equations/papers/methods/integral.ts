import type { Work } from "../../../model/work.ts";
import { bernsteinBasis } from "../parts/basis.ts";
import { collocate, project } from "../parts/equations.ts";
import { Failed } from "../parts/failed.ts";
import { interpolated, productsOf, projectedIntegrals } from "../parts/kernels.ts";
import { integralsIn, occursOutside } from "../parts/kinds.ts";
import { newton } from "../parts/newton.ts";
import { equalNodes } from "../parts/nodes.ts";
import { Reader, type Trial } from "../parts/reader.ts";
import { listOf } from "../parts/rounded.ts";
import type { Computed, Setting } from "../parts/setting.ts";
import { curvesOf, guessOf, solve, solveAtPoint, solveCollocation } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { basisTrial } from "../parts/trials.ts";

const MAX_ITERATIONS = 1000;

function bernsteinReader<T>(setting: Setting<T>): Reader<T> {
  const tape = new Tape(setting.A);
  return new Reader(setting, tape, basisTrial(setting, tape, bernsteinBasis(setting.A, setting.request.degree)));
}

function requireSecondKind<T>(setting: Setting<T>): void {
  const [equation] = setting.request.structure.equations;
  if (!occursOutside(setting, setting.residualOf(equation))) {
    setting.refuse("the unknown occurs only under an integral", equation);
  }
}

/** Newton's steps on the function itself, each collocated at equal steps. */
export function* acar<T>(setting: Setting<T>): Work<Computed<T>> {
  requireSecondKind(setting);
  const { A, request } = setting;
  const { degree, parameters, counts } = request;
  const steps = parameters.whole("iterations", 1, MAX_ITERATIONS);
  const nodes = (count: number) => equalNodes(A, count, degree);
  const polynomial = bernsteinReader(setting);
  if (steps === undefined) return yield* solveCollocation(polynomial, [degree], nodes);

  // The guess need not be a polynomial. It enters with a share of 1, which the first step brings to 0.
  const { tape } = polynomial;
  const [share] = tape.unknowns(1);
  const guess = guessOf(setting);
  const trial: Trial<T> = (unknown, operators, z) =>
    tape.combine([A.one, guess(unknown, z)], [polynomial.trial(unknown, operators, z), share]);
  const { equations, conditions } = yield* collocate(new Reader(setting, tape, trial), [degree + 1], nodes);
  const start = listOf(tape.size, (k) => (k > degree ? A.one : A.zero));
  const outcome = yield* newton(tape, [...equations, ...conditions, share], start, setting, steps);
  if (typeof outcome === "string") throw new Failed(outcome);
  Object.assign(counts, { coefficients: degree + 1, newtonSteps: outcome });
  return { functions: curvesOf(polynomial), degrees: [degree] };
}

/** Collocation at equal steps, each shifted into the interval. */
export function* karim<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, axes, request } = setting;
  const { degree, parameters, structure } = request;
  if (!structure.linear) setting.refuse("an equation is not linear");
  // Further, the last two nodes would meet.
  const most = structure.spans[0].length / (2 * degree);
  const given = parameters.real("eps", `at least 0 and below ${most}`, (eps) => eps.gte(0) && eps.valueOf() < most);
  const shift = A.div(A.from(given ?? (0.01 < most / 1.5 ? "0.01" : most / 2)), axes[0].length);
  const nodes = [...equalNodes(A, degree, degree).map((z) => A.add(z, shift)), A.sub(A.one, shift)];
  return yield* solveCollocation(bernsteinReader(setting), [degree], (count) => nodes.slice(-count));
}

/** The term under the integral is the polynomial; the equation is projected, and the unknown recovered at each point. */
export function* mohamadi<T>(setting: Setting<T>): Work<Computed<T>> {
  const { axes, bits, expressions, quadrature, request } = setting;
  const { degree, structure } = request;
  const [equation] = structure.equations;
  const residual = setting.residualOf(equation);
  if (occursOutside(setting, residual)) setting.refuse("the unknown occurs outside the integral too", equation);
  const factors = integralsIn(setting).flatMap((node) => productsOf(setting, node).map(({ factor }) => factor));
  const [factor, other] = new Set(factors.filter((part) => part !== expressions.one));
  if (other !== undefined) setting.refuse("the unknown enters the integrals through different terms", equation);
  const x = expressions.variable(axes[0].variable);
  if (expressions.within(factor).some((node) => node.op === "apply" && node.args[0] !== x)) {
    setting.refuse("the unknown is not taken at the variable of integration", equation);
  }

  const polynomial = bernsteinReader(setting);
  const { tape, trial } = polynomial;
  const integration = projectedIntegrals(setting, tape, {
    family: quadrature.legendre,
    projectsProducts: false,
    expand: (part, points) => points.map((z) => (part === factor ? polynomial.unknownAt(0, [z]) : tape.forms.one)),
  });
  const reader = new Reader(setting, tape, trial, integration);
  const count = quadrature.sizeFor(3 * degree + bits / 1.5);
  yield* solve(reader, yield* project(reader, degree + 1, count, (z) => reader.at(residual, [z])));
  const [term] = curvesOf(reader);
  if (expressions.nodes[factor].op === "apply") return { functions: [term], degrees: [degree] };
  const inverse = (z: readonly T[]) =>
    solveAtPoint(setting, z, (own, value) =>
      own.forms.sub(new Reader(setting, own, value).at(factor, z), own.constant(term(z))),
    );
  return { functions: [inverse] };
}

/** The nonlinear term is interpolated at equal steps; the equation itself then gives the unknown at each point. */
export function* mirzaee<T>(setting: Setting<T>): Work<Computed<T>> {
  requireSecondKind(setting);
  const { A, axes, expressions, quadrature, request } = setting;
  const { degree, structure } = request;
  const [equation] = structure.equations;
  const residual = setting.residualOf(equation);
  const plain = expressions.node({
    op: "apply",
    unknown: 0,
    orders: [0],
    args: [expressions.variable(axes[0].variable)],
  });
  if (occursOutside(setting, expressions.substitute(residual, plain, expressions.one))) {
    setting.refuse(`outside the integrals the unknown is not taken at ${structure.spans[0].name}`, equation);
  }
  // This polynomial only carries the values of the unknown at the nodes.
  const carrier = bernsteinReader(setting);
  const { tape, trial } = carrier;
  const nodes = equalNodes(A, degree + 1, degree);
  const integration = projectedIntegrals(setting, tape, {
    family: quadrature.legendre,
    projectsProducts: true,
    expand: interpolated(carrier, nodes),
  });
  yield* solveCollocation(new Reader(setting, tape, trial, integration), [degree], (count) => nodes.slice(-count));
  const unknown = (z: readonly T[]) =>
    solveAtPoint(setting, z, (own, value) =>
      new Reader(setting, own, value, (node, place) => own.constant(tape.value(integration(node, place)))).at(
        residual,
        z,
      ),
    );
  return { functions: [unknown] };
}
