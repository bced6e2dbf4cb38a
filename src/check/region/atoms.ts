import Fraction from "fraction.js";
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { derivative } from "../../model/derivative.ts";
import { evaluate, exactValue } from "../../model/evaluate.ts";
import { type Expr, Graph, mapOperands, type Node, operands, reachable } from "../../model/expression.ts";
import {
  expand,
  expandLocal,
  type LocalPolynomial,
  polynomialExpression,
  totalDegree,
} from "../../model/polynomial.ts";
import type { System } from "../../model/system.ts";
import { demand } from "../reader.ts";
import { bySummands, respelled, sineOfAngle } from "./identities.ts";
import { MAX_DEGREE, type Meter, type Poly, words } from "./ring.ts";
import type { Fact, Side } from "./signs.ts";

export const MAX_VARIABLES = 256;
export const MAX_ORDER = 12;
const MAX_ROOT = 12n;
export const SMOOTH = "sqrt cbrt pow exp log sin cos tan asin acos atan sinh cosh tanh".split(" ");

/** Replace a function by its Taylor polynomial about `centre`, with a remainder of this order. */
export interface Expansion {
  readonly inverse?: boolean;
  readonly order: number;
  /** A polynomial in the variables of the system and, after them, pi. */
  readonly centre: Poly;
}

export interface Limits {
  readonly meter: Meter;
  readonly maxTerms: number;
}

/**
 * Rewrites expressions as polynomials, with a new variable, an atom, for each part that is not one. At each point of
 * the box where the expressions are defined, the atoms have values within their sides that keep every expression's
 * value and meet every law.
 */
export class Atoms {
  readonly graph: Graph;
  /** For each new variable, what it stands for; undefined for a Taylor remainder. */
  readonly meanings: (Expr | undefined)[] = [];
  private readonly laws: [Expr, Fact["relation"]][] = [];
  private readonly known = new Map<string, Expr>();
  private readonly A = precise(128);

  /** `widen` chooses each atom's side, which it appends to `box`, from an enclosure. */
  constructor(
    system: System,
    readonly box: Side[],
    private readonly widen: (enclosure: Side) => Side,
    private readonly limits: Limits,
  ) {
    this.graph = new Graph(system.nodes);
  }

  /** The polynomial that stands for each node under `roots`. Expansions go by position in the order of `reachable`. */
  lift(roots: readonly Expr[], expansions = new Map<number, Expansion>(), lifted = new Map<Expr, Expr>()) {
    reachable(this.graph.nodes, roots).forEach((at, position) => {
      if (lifted.has(at)) return;
      this.limits.meter(1);
      const node = mapOperands(this.graph.nodes[at], (operand) => lifted.get(operand) as Expr);
      const expansion = expansions.get(position);
      lifted.set(at, expansion ? this[expansion.inverse ? "inverted" : "taylor"](node, expansion) : this.rewrite(node));
    });
    return lifted;
  }

  /** The laws of the atoms, and then `conditions`, expanded. */
  facts(conditions: readonly [Expr, Fact["relation"]][]): Fact[] {
    return [...this.laws, ...conditions].map(([expression, relation]) => {
      const p = expand(this.graph.nodes, expression, this.box.length, this.limits.maxTerms);
      demand(
        p?.terms.every(({ exponents }) => Math.max(0, ...exponents) <= MAX_DEGREE) && p,
        "a polynomial is too large",
      );
      this.limits.meter(3 * p.terms.length);
      return { p, relation };
    });
  }

  /** An enclosure on the box, with `extra` for one more variable, whose index is beyond all others. */
  private enclose(expression: Expr, extra?: PreciseInterval): PreciseInterval {
    const { A } = this;
    this.limits.meter(20 * reachable(this.graph.nodes, [expression]).length + 100);
    const sides = this.box.map(({ lo, hi }) =>
      A.intersect(lo ? A.atLeast(A.from(lo)) : A.whole, hi ? A.atMost(A.from(hi)) : A.whole),
    );
    if (extra) sides[MAX_VARIABLES] = extra;
    return evaluate(A, this.graph.nodes, [expression], sides)[0];
  }

  private whole(n: number): Expr {
    return this.graph.constant(new Fraction(BigInt(n)));
  }

  private variable(enclosure: PreciseInterval, meaning?: Expr): Expr {
    demand(this.box.length < MAX_VARIABLES, `there are more than ${MAX_VARIABLES} variables`);
    this.meanings.push(meaning);
    return this.graph.variable(this.box.push(this.widen(this.A.isEmpty(enclosure) ? {} : this.A.ends(enclosure))) - 1);
  }

  private rewrite(node: Node): Expr {
    const g = this.graph;
    if (["const", "var", "neg", "add", "sub", "mul"].includes(node.op)) return g.node(node);
    if (node.op === "pown") return node.n >= 0 ? g.node(node) : g.pown(this.reciprocal(node.a), -node.n);
    if (node.op === "div") return g.mul(node.a, this.reciprocal(node.b));
    if (node.op === "min" || node.op === "max") {
      const [mean, gap] = [g.add(node.a, node.b), this.atom({ op: "abs", a: g.sub(node.a, node.b) })];
      return g.div(node.op === "max" ? g.add(mean, gap) : g.sub(mean, gap), this.whole(2));
    }
    const exponent = node.op === "pow" ? exactValue(g.nodes, node.b) : undefined;
    if (node.op !== "pow" || !exponent || exponent.d > MAX_ROOT || exponent.n > MAX_DEGREE) return this.atom(node);
    // The base is not negative where the power is defined, so the root is defined too.
    const b = g.constant(new Fraction(1n, exponent.d));
    const root = this.atom(exponent.d === 2n ? { op: "sqrt", a: node.a } : { ...node, b }, Number(exponent.d));
    return this.rewrite({ op: "pown", a: root, n: Number(exponent.s * exponent.n) });
  }

  /** The factors of what is not 0 are not 0, and have reciprocals of their own. */
  private reciprocal(a: Expr, depth = 0): Expr {
    const node = this.graph.nodes[a];
    const splits = depth < 6 && (node.op === "mul" || (node.op === "pown" && node.n > 0));
    if (!splits) return this.atom({ op: "pown", a, n: -1 });
    return this.graph.node(mapOperands(node, (factor) => this.reciprocal(factor, depth + 1)));
  }

  private atom(node: Node, root = { sqrt: 2, cbrt: 3 }[node.op as string]): Expr {
    const g = this.graph;
    const meaning = g.node(node);
    const value = exactValue(g.nodes, meaning);
    if (value) return g.constant(value);
    const locals = operands(node).map((operand) => {
      const local = expandLocal(g.nodes, operand, this.limits.maxTerms);
      demand(local, "a polynomial is too large");
      this.limits.meter(3 * local.polynomial.terms.length);
      return local;
    });
    const other =
      locals.length === 1 && node.op !== "pown" ? this.spelling(node.op, operands(node)[0], locals[0]) : undefined;
    if (other !== undefined) return this.lift([other]).get(other) as Expr;
    const argument = locals.map(
      ({ variables, polynomial: { terms } }) =>
        `${variables}:${terms.map((t) => `${t.coefficient.toFraction()} ${t.exponents}`)};`,
    );
    const known = (op: string): Expr | undefined => this.known.get(`${op} ${argument}`);
    const earlier = known(node.op);
    if (earlier !== undefined) return earlier;
    const t = this.variable(this.enclose(meaning), meaning);
    this.known.set(`${node.op} ${argument}`, t);

    const [a] = operands(node);
    const equate = (left: Expr, right: Expr) => this.laws.push([g.sub(left, right), "="]);
    if (root) equate(g.pown(t, root), a);
    if (node.op === "abs") equate(g.pown(t, 2), g.pown(a, 2));
    if (node.op === "pown") equate(g.mul(t, a), this.whole(1));
    if (node.op === "exp" || node.op === "log") this.laws.push([node.op === "exp" ? t : a, ">"]);
    const partner = known({ sin: "cos", cos: "sin" }[node.op as string] ?? "");
    if (partner !== undefined) equate(g.add(g.pown(t, 2), g.pown(partner, 2)), this.whole(1));
    return t;
  }

  /** Another spelling of `op(a)`, where `local` is `a` expanded. */
  private spelling(op: string, a: Expr, local: LocalPolynomial): Expr | undefined {
    const g = this.graph;
    const { variables, polynomial } = local;
    const x = polynomial.terms[0]?.coefficient ?? new Fraction(0n);
    const constant = variables.length === 0 ? g.constant(x) : undefined;
    if (constant !== undefined && constant !== a) return g.node({ op, a: constant } as Node);
    const isAngle =
      polynomial.terms.length === 1 &&
      totalDegree(polynomial) === 1 &&
      g.variable(variables[0]) === this.known.get("pi ");
    if (isAngle && (op === "sin" || op === "cos"))
      return sineOfAngle(g, op === "sin" ? x : x.add(new Fraction(1n, 2n)));
    return (constant === undefined ? undefined : respelled(g, op, x)) ?? bySummands(g, op, a, local);
  }

  /** An exponential or a logarithm stays an atom, and its argument is the expansion of the inverse function. */
  private inverted(node: Node, expansion: Expansion): Expr {
    demand(node.op === "exp" || node.op === "log", "only exp and log are expanded by their inverse");
    const t = this.rewrite(node);
    this.laws.push([
      this.graph.sub(node.a, this.taylor({ op: node.op === "exp" ? "log" : "exp", a: t }, expansion)),
      "=",
    ]);
    return t;
  }

  /** Taylor's theorem: the last coefficient is the derivative at some point between the centre and the argument. */
  private taylor(node: Node, { order, centre }: Expansion): Expr {
    const { A, graph: g } = this;
    demand(SMOOTH.includes(node.op), "only a smooth function is expanded");
    // A real power is a function of its base, or of its exponent if the base is rational. The other is a parameter.
    const slot = node.op === "pow" && exactValue(g.nodes, node.a) ? "b" : "a";
    const argument = operands(node)[slot === "a" ? 0 : 1];
    const short = centre.terms.length <= 16 && centre.terms.every(({ coefficient }) => words(coefficient) <= 8);
    demand(short && totalDegree(centre) <= 8, "a centre is too large");
    const names = Array.from({ length: centre.variableCount - 1 }, (_, v) => g.variable(v));
    const written = polynomialExpression(g, centre, [...names, g.node({ op: "pi" })]);
    const [x, c] = [g.variable(MAX_VARIABLES), this.lift([written]).get(written) as Expr];
    const between = A.hull(this.enclose(argument), this.enclose(c));
    let f = g.node({ ...node, [slot]: x });
    let [sum, power] = [this.whole(0), this.whole(1)];
    const atCentre = new Map([[x, c]]);
    for (let k = 0; ; k++) {
      const range = this.enclose(f, between);
      // The logarithm is smooth on all of its domain, which is convex and holds the argument.
      demand(
        node.op === "log" ? A.certainlyLess(A.zero, this.enclose(c)) : A.isDefined(range),
        "a function may not be smooth on the box",
      );
      const coefficient = k === order ? this.variable(range) : (this.lift([f], undefined, atCentre).get(f) as Expr);
      sum = g.add(sum, g.mul(coefficient, power));
      if (k === order) return sum;
      power = g.div(g.mul(power, g.sub(argument, c)), this.whole(k + 1));
      f = derivative(g, f, MAX_VARIABLES);
    }
  }
}
