// When the roots of a family of polynomials are stable, as sign conditions on its parameters.
import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { type Expr, operands, reachable } from "../expression.ts";
import type { System } from "../system.ts";
import type { Determinant } from "./expansion.ts";
import { Minor } from "./minor.ts";
import { type Square, squareOf, type Terms } from "./terms.ts";

export const MAX_DEGREE = 30;
export const MAX_MATRIX_ORDER = 14;

export type Sign = 1 | -1;

/** The coefficients of `polynomial` in the symbol that it holds, from the constant one up. */
export function coefficientsOf(terms: Terms, polynomial: Expr, position?: Position): Expr[] {
  const { nodes, graph, zero, one } = terms;
  const varying = new Map<Expr, Expr[]>();
  const of = (at: Expr): Expr[] => varying.get(at) ?? [at];
  const bounded = (p: Expr[]): Expr[] => {
    while (p.length > 1 && p.at(-1) === zero) p.pop();
    if (p.length <= MAX_DEGREE + 1) return p;
    throw new SureboundError("limit", `the degree of the polynomial is over the limit of ${MAX_DEGREE}`, position);
  };
  const combined = (op: "add" | "sub", p: Expr[], q: Expr[]): Expr[] =>
    Array.from({ length: Math.max(p.length, q.length) }, (_, j) => terms[op](p[j] ?? zero, q[j] ?? zero));
  const power = (p: Expr[], n: number): Expr[] => {
    if (p.length === 1) return [graph.pown(p[0], n)];
    let result = [one];
    for (let k = 0; k < n; k++) result = bounded(terms.convolve(result, p));
    return result;
  };
  for (const at of reachable(nodes, [polynomial])) {
    const node = nodes[at];
    let p: Expr[];
    if (node.op === "symbol") p = [zero, one];
    else if (!operands(node).some((operand) => varying.has(operand))) continue;
    else if (node.op === "add" || node.op === "sub") p = combined(node.op, of(node.a), of(node.b));
    else if (node.op === "neg") p = combined("sub", [], of(node.a));
    else if (node.op === "mul") p = terms.convolve(of(node.a), of(node.b));
    else if (node.op === "pown" && node.n >= 0) p = power(of(node.a), node.n);
    else if (node.op === "div" && !varying.has(node.b)) p = terms.convolve(of(node.a), [graph.pown(node.b, -1)]);
    else {
      const use = node.op === "div" || node.op === "pown" ? "a divisor" : node.op === "pow" ? "a real power" : node.op;
      throw new SureboundError("value", `this is not a polynomial: its indeterminate stands in ${use}`, position);
    }
    varying.set(at, bounded(p));
  }
  return of(polynomial);
}

/** det(sI - A), where s is the node `symbol`. */
export function characteristicPolynomial(terms: Terms, matrix: Square<Expr>, symbol: Expr): Expr {
  if (matrix.length > MAX_MATRIX_ORDER) {
    throw new SureboundError("limit", `the order of the matrix is over the limit of ${MAX_MATRIX_ORDER}`);
  }
  return terms.determinant(squareOf(matrix.length, (i, j) => terms.sub(i === j ? symbol : terms.zero, matrix[i][j])));
}

/** (1 - s)^d P((1 + s)/(1 - s)). If P has degree d, it is Schur exactly when this has degree d and is Hurwitz. */
function cayley(terms: Terms, a: readonly Expr[]): Expr[] {
  const [plus, minus] = [1, -1].map((slope) => [terms.one, terms.constant(slope)]);
  const basis = a.map((_, j) => a.slice(1).reduce((p, _, k) => terms.convolve(p, k < j ? plus : minus), [terms.one]));
  return a.map((_, k) => terms.sum(a.map((coefficient, j) => terms.mul(basis[j][k], coefficient))));
}

/** Whether the points of `domain` are a whole box, so that a path joins any two. */
export function isBox({ conditions, variables }: System): boolean {
  return conditions.length === 0 && variables.every(({ kind }) => kind !== "integer");
}

export class Family {
  readonly degree: number;
  private readonly known = new Map<number, Minor[]>();

  constructor(
    readonly terms: Terms,
    private readonly variableCount: number,
    readonly kind: "hurwitz" | "schur",
    readonly coefficients: readonly Expr[],
    private readonly determinant: Determinant,
  ) {
    this.degree = coefficients.length - 1;
  }

  /**
   * The criterion of Lienard and Chipart. A member of degree `d` whose leading coefficient has the sign s is stable
   * exactly when each of these minors, times s to the power of its order, is positive. They are every second
   * coefficient from the constant one up, then the Hurwitz determinants of the orders d - 1, d - 3, ..., least first.
   */
  tests(d: number): readonly Minor[] {
    let tests = this.known.get(d);
    if (!tests) {
      const { terms } = this;
      const b = this.continuous(d);
      const matrices = b.filter((_, j) => (j === d ? this.kind === "schur" : j % 2 === 0)).map((entry) => [[entry]]);
      for (let order = 1 + (d % 2); order < d; order += 2) {
        matrices.push(squareOf(order, (i, j) => b[d - 1 + i - 2 * j] ?? terms.zero));
      }
      tests = matrices.map((matrix) => new Minor(terms, this.variableCount, matrix, this.determinant));
      this.known.set(d, tests);
    }
    return tests;
  }

  /** The coefficients of a polynomial that is Hurwitz, and of degree `d`, exactly when a member of that degree is stable. */
  continuous(d: number): Expr[] {
    const own = this.coefficients.slice(0, d + 1);
    return this.kind === "schur" ? cayley(this.terms, own) : own;
  }

  /**
   * Two systems with a point for each member that has a root i sqrt(w) other than 0, for w up to `split` and from it
   * on. There its even and odd parts vanish. The last variable is w/split in the first, and split/w in the second.
   */
  crossings(domain: System, split: Fraction): System[] {
    const { terms } = this;
    const w = terms.graph.variable(domain.variables.length);
    const variables = [...domain.variables, { name: "", kind: "real", lower: terms.zero, upper: terms.one } as const];
    const parts = [0, 1].map((parity) =>
      this.continuous(this.degree)
        .filter((_, j) => j % 2 === parity)
        .map((b, k) => terms.mul(terms.constant(rational.pown(split.neg(), k)), b)),
    );
    const horner = (highestFirst: readonly Expr[]): Expr =>
      highestFirst.reduce((sum, b) => terms.add(terms.mul(sum, w), b), terms.zero);
    return [parts.map((part) => part.toReversed()), parts].map((pair) =>
      terms.where({ ...domain, variables }, ...pair.map((part) => [horner(part), "="] as const)),
    );
  }

  /** The members of `domain` whose degree is at most `d`. With `d` = -1 they are 0, and every number is a root. */
  atMost(domain: System, d: number): System {
    return this.terms.where(domain, ...this.coefficients.slice(d + 1).map((a) => [a, "="] as const));
  }

  /** The points of `system` where coefficient `d` has this sign. */
  leading(system: System, d: number, sign: Sign): System {
    return this.terms.where(system, [this.signed(this.coefficients[d], -sign), "<"]);
  }

  /** The points of `system` where it has not. */
  notLeading(system: System, d: number, sign: Sign): System {
    return this.terms.where(system, [this.signed(this.coefficients[d], sign), "<="]);
  }

  /** The points of `system` that fail `test`, which `value` is a positive multiple of. */
  failing(system: System, sign: Sign, test: Minor, value: Expr): System {
    return this.terms.where(system, [this.signed(value, test.matrix.length % 2 === 0 ? 1 : sign), "<="]);
  }

  private signed(value: Expr, sign: number): Expr {
    return sign > 0 ? value : this.terms.neg(value);
  }
}
