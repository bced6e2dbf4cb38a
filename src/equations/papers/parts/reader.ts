import { evaluateNode } from "../../../model/evaluate.ts";
import { type Expr, operands } from "../../../model/expression.ts";
import { type Operator, wholeDerivative } from "./basis.ts";
import type { FractionalNode, NodeOf } from "./expressions.ts";
import { isZero, listOf } from "./rounded.ts";
import type { Setting } from "./setting.ts";
import type { Form, Tape } from "./tape.ts";

/** The functions that stand for the unknowns: one of them, under an operator along each axis, at unit coordinates. */
export type Trial<T> = (unknown: number, operators: readonly Operator<T>[], z: readonly T[]) => Form<T>;

/** The values of the variables, by index, and of the names that integrals bind. */
export interface Place<T> {
  readonly variables: readonly T[];
  readonly symbols: ReadonlyMap<number, T>;
}

/** A method's own way to take an integral of the unknowns. */
export type Integration<T> = (node: NodeOf<"integral">, place: Place<T>) => Form<T>;

/** The value of each unknown and each of its derivatives when an integrand is tried out. It is no special number. */
const PROBE = 0.6180339887;
/** An order lies between two neighbouring whole numbers, which its values at these unit coordinates tell. */
const ORDER_SAMPLES = [0, 0.13, 0.37, 0.61, 0.83, 1];

export const probeTrial = <T>(tape: Tape<T>): Trial<T> => {
  const value = tape.forms.from(PROBE);
  return () => value;
};

/** Evaluates expressions on a tape, with a trial in place of the unknowns. */
export class Reader<T> {
  readonly setting: Setting<T>;
  readonly tape: Tape<T>;
  readonly trial: Trial<T>;
  private readonly integration?: Integration<T>;
  private readonly wholes = new Map<Expr, number>();
  private readonly constants = new Map<Expr, Form<T>>();
  private prober?: Reader<T>;

  constructor(setting: Setting<T>, tape: Tape<T>, trial: Trial<T>, integration?: Integration<T>) {
    this.setting = setting;
    this.tape = tape;
    this.trial = trial;
    this.integration = integration;
  }

  placeAt(z: readonly T[]): Place<T> {
    const { A, axes } = this.setting;
    const variables: T[] = [];
    for (const [k, { variable, lower, length }] of axes.entries())
      variables[variable] = A.add(lower, A.mul(length, z[k]));
    return { variables, symbols: new Map() };
  }

  /** An expression at unit coordinates. */
  at(expr: Expr, z: readonly T[]): Form<T> {
    return this.read(expr, this.placeAt(z));
  }

  /** An unknown itself at unit coordinates. */
  unknownAt(unknown: number, z: readonly T[]): Form<T> {
    const identity = wholeDerivative(this.setting.A, 0);
    return this.trial(
      unknown,
      z.map(() => identity),
      z,
    );
  }

  read(root: Expr, place: Place<T>): Form<T> {
    const { expressions } = this.setting;
    const { tape, constants } = this;
    const values: Form<T>[] = [];
    const compute = (expr: Expr): Form<T> => {
      const node = expressions.nodes[expr];
      if (node.op === "var") return tape.constant(place.variables[node.index]);
      if (node.op === "symbol") return tape.constant(place.symbols.get(node.id) as T);
      if (node.op === "apply") return this.sample(node, place);
      if (node.op === "diff") return visit(expressions.derivative(node.a, node.b, node.n));
      if (node.op === "integral") return this.integral(node, place);
      if ("order" in node) return this.fractional(node, place);
      const inner = operands(node);
      for (const operand of inner) visit(operand);
      const value = evaluateNode(tape.forms, node, values, []);
      if (inner.every((operand) => constants.has(operand))) constants.set(expr, value);
      return value;
    };
    const visit = (expr: Expr): Form<T> => {
      values[expr] ??= constants.get(expr) ?? compute(expr);
      return values[expr];
    };
    return visit(root);
  }

  /** A fractional node as an operator at a place. */
  operatorOf(node: FractionalNode, place: Place<T>): Operator<T> {
    const { A, axes } = this.setting;
    const order = this.read(node.order, place).constant;
    if (node.op === "fractional_integral") return { order: A.neg(order), whole: 0 };
    let whole = this.wholes.get(node.order);
    if (whole === undefined) {
      const spread = (z: number) => axes.map((_, k) => A.from(z ** (k + 1)));
      const samples = ORDER_SAMPLES.map((z) => A.approximate(this.at(node.order, spread(z)).constant));
      whole = Math.max(1, Math.ceil(Math.max(...samples.filter(Number.isFinite)) - 1e-13));
      this.wholes.set(node.order, whole);
    }
    // An order such as 3 * 0.1 + 0.7 is a whole number but for rounding, and at 0 its powers would have no value.
    const isWhole =
      Math.abs(A.approximate(A.sub(order, A.from(whole)))) < 2 ** Math.max(4 - this.setting.workingBits, -1000);
    const rho = node.op === "fractal_fractional" ? this.read(node.rho, place).constant : undefined;
    return { order: isWhole ? A.from(whole) : order, whole, rho };
  }

  /** The unknown whose plain values a fractional operator acts on, if it does. */
  operandOf({ a, variable }: FractionalNode): NodeOf<"apply"> | undefined {
    const { expressions, request } = this.setting;
    const node = expressions.nodes[a];
    if (node.op !== "apply") return undefined;
    const x = expressions.variable(variable);
    const own = request.problem.unknowns?.[node.unknown].variables ?? [];
    const isPlain = (arg: Expr, k: number) =>
      own[k] === variable ? arg === x && node.orders[k] === 0 : !expressions.holds(arg, x);
    return node.args.every(isPlain) ? node : undefined;
  }

  private sample(node: NodeOf<"apply">, place: Place<T>, along?: { variable: number; operator: Operator<T> }): Form<T> {
    const { A, axes, request } = this.setting;
    const own = request.problem.unknowns?.[node.unknown].variables ?? [];
    const slots = axes.map(({ variable }) => own.indexOf(variable));
    const z = axes.map(({ lower, length }, k) =>
      A.max(A.div(A.sub(this.read(node.args[slots[k]], place).constant, lower), length), A.zero),
    );
    const operators = axes.map(({ variable }, k) =>
      variable === along?.variable ? along.operator : wholeDerivative(A, node.orders[slots[k]]),
    );
    return this.trial(node.unknown, operators, z);
  }

  private integral(node: NodeOf<"integral">, place: Place<T>): Form<T> {
    const { A, axes, expressions } = this.setting;
    if (this.integration && expressions.isLive(node.a)) return this.integration(node, place);
    const [from, to] = [node.from, node.to].map((end) => this.read(end, place).constant);
    // A kernel's kink or singularity lies where the bound name meets a variable, as a rule.
    const isRough = expressions.within(node.a).some(({ op }) => ["abs", "min", "max"].includes(op));
    const isInside = (x: T) => A.certainlyLess(A.mul(A.sub(x, from), A.sub(x, to)), A.zero);
    const cut = isRough ? axes.map(({ variable }) => place.variables[variable]).find(isInside) : undefined;
    const ends = cut === undefined ? [from, to] : [from, cut, to];
    const lengths = listOf(ends.length - 1, (k) => A.sub(ends[k + 1], ends[k]));
    const means = lengths.map((length, k) => {
      if (isZero(A, length)) return this.tape.forms.zero;
      const bound = (s: T) => new Map(place.symbols).set(node.symbol, A.add(ends[k], A.mul(length, s)));
      return this.mean(node.a, (s) => ({ ...place, symbols: bound(s) }));
    });
    return this.tape.combine(lengths, means);
  }

  private fractional(node: FractionalNode, place: Place<T>): Form<T> {
    const { A, axes, expressions } = this.setting;
    const { variable } = node;
    const operator = this.operatorOf(node, place);
    const operand = this.operandOf(node);
    if (operand) return this.sample(operand, place, { variable, operator });
    const { order, whole, rho } = operator;
    const x = expressions.variable(variable);
    let body = expressions.derivative(node.a, x, whole);
    // In the variable x^R / R the operator of Caputo and Katugampola is Caputo's.
    if (node.op === "fractal_fractional") {
      body = expressions.mul(
        body,
        expressions.node({ op: "pow", a: x, b: expressions.sub(expressions.one, node.rho) }),
      );
    }
    const beta = A.sub(A.from(whole), order);
    if (isZero(A, beta)) return this.read(body, place);
    const { lower } = axes[axes.findIndex((axis) => axis.variable === variable)];
    const distance = A.sub(place.variables[variable], lower);
    if (isZero(A, distance)) return this.tape.forms.zero;
    const moved = (s: T) => {
      const share = rho === undefined ? A.sub(A.one, s) : A.pow(A.sub(A.one, s), A.div(A.one, rho));
      return { ...place, variables: place.variables.with(variable, A.add(lower, A.mul(distance, share))) };
    };
    const reach = rho === undefined ? distance : A.div(A.pow(distance, rho), rho);
    return this.tape.combine([A.div(A.pow(reach, beta), A.gamma(A.add(beta, A.one)))], [this.mean(body, moved, beta)]);
  }

  /** The mean of `body` over s in [0, 1], with the weight β s^(β - 1) if β is given. */
  private mean(body: Expr, placeOf: (s: T) => Place<T>, beta?: T): Form<T> {
    const { expressions, quadrature, request, bits } = this.setting;
    this.prober ??= new Reader(this.setting, this.tape, probeTrial(this.tape));
    const { prober } = this;
    const isLive = expressions.isLive(body);
    // The probe shows how rough the data are, but not how the trial adds to that.
    const resolution = expressions.resolution(body, request.degree + 2, bits);
    const degree = isLive ? resolution : Math.min(resolution, bits / 4);
    const { rule, value } = quadrature.choose(degree, (s) => prober.read(body, placeOf(s)).constant, beta);
    if (!isLive) return this.tape.constant(value);
    return this.tape.combine(
      rule.weights,
      rule.nodes.map((s) => this.read(body, placeOf(s))),
    );
  }
}
