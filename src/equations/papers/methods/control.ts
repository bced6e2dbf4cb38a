import type { Elementary } from "../../../../backends/arithmetic.ts";
import { dot, type Matrix, transpose } from "../../../algebra/matrix.ts";
import type { Work } from "../../../model/work.ts";
import { bernsteinBasis } from "../parts/basis.ts";
import { conditionsOf } from "../parts/equations.ts";
import { Failed } from "../parts/failed.ts";
import { hasVariableOrder, highestDerivative } from "../parts/kinds.ts";
import { type Integration, Reader, type Trial } from "../parts/reader.ts";
import { isZero, largestOf, twoTo } from "../parts/rounded.ts";
import type { Computed, Setting } from "../parts/setting.ts";
import { curvesOf, solve } from "../parts/solve.ts";
import { Tape } from "../parts/tape.ts";
import { exactRows, integratedTrial } from "../parts/trials.ts";

const DEFAULT_NODES = 60;
const MAX_NODES = 400;
/** Powers with a variable exponent are smooth enough in this root of the variable. */
const ROOT = 8;

/**
 * Whether the Hessian, the leading `size` rows and columns of the Jacobian of the optimality conditions, is positive
 * definite along the constraints, whose gradients are the other rows. A heavy penalty on leaving them decides that.
 */
function isMinimum<T>(A: Elementary<T>, jacobian: Matrix<T>, size: number, bits: number): boolean {
  const normals = transpose(jacobian.slice(size));
  const penalty = A.mul(largestOf(A, jacobian.flat()), twoTo(A, bits / 3));
  const rows = jacobian
    .slice(0, size)
    .map((row, i) =>
      row.slice(0, size).map((h, j) => A.add(h, A.mul(penalty, dot(A, normals[i] ?? [], normals[j] ?? [])))),
    );
  return rows.every((pivotRow, k) => {
    for (const row of rows.slice(k + 1)) {
      const factor = A.div(row[k], pivotRow[k]);
      for (let j = k; j < size; j++) row[j] = A.sub(row[j], A.mul(factor, pivotRow[j]));
    }
    return A.certainlyLess(A.zero, pivotRow[k]);
  });
}

/** Refuses dynamics that do not give the control at each point by one division. */
function requireExplicitControl<T>(setting: Setting<T>, control: number): void {
  const { equations, terms, names } = setting.request.structure;
  const [equation] = equations;
  const plain = terms.sample(control, [0], [terms.coordinate(0)]);
  const leaf = terms.leaves(equation.term).find((each) => each === plain);
  const isPlain = equation.uses.every(({ sample }) => sample.unknown !== control || sample === plain);
  if (!leaf || !isPlain || terms.partial(terms.partial(equation.term, leaf), leaf) !== terms.zero) {
    setting.refuse(`the dynamics are not linear in the present value of ${names[control]}`, equation);
  }
}

/** Ritz's method: the state's derivative is the polynomial, the dynamics give the control, and the cost is made least. */
export function* ansari<T>(setting: Setting<T>): Work<Computed<T>> {
  const { A, quadrature, request, workingBits } = setting;
  const { degree, parameters, problem, structure } = request;
  const { names, equations } = structure;
  if (names.length !== 2 || equations.length !== 1 || !("objective" in problem.goal)) {
    return setting.refuse(`there are ${names.length} unknowns and ${equations.length} equations, not 2 and 1`);
  }
  const top = highestDerivative(setting);
  const state = top.unknown;
  requireExplicitControl(setting, 1 - state);
  const { nodes, weights } = quadrature.legendre.gauss(
    parameters.whole("nodes", degree + 1, MAX_NODES) ?? Math.max(DEFAULT_NODES, 2 * degree),
  );
  const tape = new Tape(A);
  const F = tape.forms;
  const varies = hasVariableOrder(setting);
  const ofState = integratedTrial(setting, tape, degree + 1, top)(exactRows(setting, bernsteinBasis(A, degree)));
  const dynamics = setting.residualOf(equations[0]);
  const withControl = [F.zero, F.one].map(
    (value) => new Reader(setting, tape, (unknown, ...rest) => (unknown === state ? ofState(unknown, ...rest) : value)),
  );
  const trial: Trial<T> = (unknown, operators, z) => {
    if (unknown === state) return ofState(unknown, operators, z);
    if (!isZero(A, operators[0].order)) setting.refuse(`an operator acts on the control ${names[unknown]}`);
    const [without, withOne] = withControl.map((each) => each.at(dynamics, z));
    return F.div(without, F.sub(without, withOne));
  };
  const summed: Integration<T> = (node, place) => {
    const [from, to] = [node.from, node.to].map((end) => reader.read(end, place).constant);
    const length = A.sub(to, from);
    const bound = (s: T) => new Map(place.symbols).set(node.symbol, A.add(from, A.mul(length, s)));
    const values = nodes.map((s) => reader.read(node.a, { ...place, symbols: bound(s) }));
    return tape.combine([length], [tape.combine(weights, values)]);
  };
  const reader: Reader<T> = new Reader(setting, tape, trial, summed);

  const objective = reader.at(problem.goal.objective, [A.zero]);
  const size = tape.size;
  const conditions = conditionsOf(reader);
  const lagrangian = tape
    .unknowns(conditions.length)
    .reduce(
      (sum, multiplier, k) => F.add(sum, F.mul(multiplier, conditions[k])),
      problem.goal.kind === "maximize" ? F.neg(objective) : objective,
    );
  const gradient = tape.gradient(lagrangian);
  yield* solve(reader, gradient, [state]);
  if (!isMinimum(A, tape.jacobian(gradient), size, workingBits)) {
    throw new Failed("the stationary point that it finds is not a strict local optimum");
  }
  const remark = varies
    ? "The order varies, so the integral does not undo the derivative: this method solves a different problem, and its result does not converge to the optimum of this one."
    : undefined;
  return {
    functions: curvesOf(reader),
    root: varies || !A.certainlyEqual(top.at(A.one).order, A.from(top.whole)) ? ROOT : 1,
    objective: tape.value(objective),
    remark,
  };
}
