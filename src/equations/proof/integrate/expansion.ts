import type { Precise, PreciseInterval } from "../../../../backends/precise.ts";
import { type Expr, FUNCTIONS, type Node } from "../../../model/expression.ts";

/** `coefficient` d^`exponent`. The exponent is one number of its interval; the coefficient may vary with d in its own. */
interface Piece {
  readonly exponent: PreciseInterval;
  readonly coefficient: PreciseInterval;
  /** Whether the coefficient may indeed vary. */
  readonly varies?: boolean;
}

/** A function of the distance d in (0, h] from an end of a panel, as a sum of pieces with rising exponents. */
export type Expansion = readonly Piece[];

const MAX_PIECES = 8;

/** Thrown where an operation may be undefined for some d, or has no expansion. */
export class NoExpansion extends Error {}

/** Arithmetic on expansions. It sees how a function vanishes or grows at the end, where intervals see only 0 or infinity. */
export class Expansions {
  /** `reach` holds h, which is at most 1. */
  constructor(
    private readonly A: Precise,
    private readonly reach: PreciseInterval,
  ) {}

  /** `value + slope d`. */
  line(value: PreciseInterval, slope = this.A.zero): Expansion {
    return this.collected([
      { exponent: this.A.zero, coefficient: value },
      { exponent: this.A.one, coefficient: slope },
    ]);
  }

  /** Any function with values in `range`. */
  private within(range: PreciseInterval, varies = true): Expansion {
    return this.collected([{ exponent: this.A.zero, coefficient: range, varies }]);
  }

  /** Every d^e, for exponents that are not negative. */
  private powers(exponent: PreciseInterval): PreciseInterval {
    const { A } = this;
    return A.hull(A.zero, A.certainlyLess(A.zero, exponent) ? A.pow(this.reach, A.lower(exponent)) : A.one);
  }

  /** The pieces as one, of the given exponent, which is at most theirs. */
  private merged(pieces: Expansion, exponent: PreciseInterval): Piece {
    const { A } = this;
    const share = (piece: Piece): PreciseInterval =>
      piece.exponent === exponent || A.certainlyEqual(piece.exponent, exponent)
        ? piece.coefficient
        : A.mul(piece.coefficient, this.powers(A.sub(piece.exponent, exponent)));
    return { exponent, coefficient: pieces.map(share).reduce(A.add, A.zero), varies: true };
  }

  /** The pieces as one, with the exponent of the first if that is certainly the least. */
  private leading(pieces: Expansion): Piece {
    const { A } = this;
    const [{ exponent }] = pieces;
    const isLeast = pieces
      .slice(1)
      .every((piece) => A.certainlyLessOrEqual(exponent, piece.exponent) && piece.exponent !== exponent);
    return this.merged(pieces, isLeast ? exponent : A.lower(pieces.map((piece) => piece.exponent).reduce(A.min)));
  }

  private collected(pieces: Expansion): Expansion {
    const { A } = this;
    const kept: Piece[] = [];
    for (const { exponent, coefficient, varies } of pieces.toSorted(
      (a, b) => A.approximate(a.exponent) - A.approximate(b.exponent),
    )) {
      if (![exponent, coefficient].every((x) => A.isDefined(x) && A.isBounded(x))) throw new NoExpansion();
      const last = kept.at(-1);
      if (last && A.certainlyEqual(last.exponent, exponent)) {
        kept[kept.length - 1] = {
          exponent,
          coefficient: A.add(last.coefficient, coefficient),
          varies: varies || last.varies,
        };
      } else kept.push({ exponent: { ...exponent }, coefficient, varies });
    }
    const alive = kept.filter(({ coefficient }) => !A.certainlyEqual(coefficient, A.zero));
    return alive.length > MAX_PIECES
      ? [...alive.slice(0, MAX_PIECES - 1), this.leading(alive.slice(MAX_PIECES - 1))]
      : alive;
  }

  /** An interval that holds every value. */
  private range(a: Expansion): PreciseInterval {
    if (!a.every(({ exponent }) => this.A.certainlyLessOrEqual(this.A.zero, exponent))) throw new NoExpansion();
    return this.merged(a, this.A.zero).coefficient;
  }

  /** The function, known to tend to exactly 0. Its constant piece goes, if that is one number for all d. */
  vanishing(a: Expansion): Expansion {
    const { A } = this;
    const isLimit = a.length > 0 && !a[0].varies && A.certainlyEqual(a[0].exponent, A.zero);
    return isLimit && a.slice(1).every(({ exponent }) => A.certainlyLess(A.zero, exponent)) ? a.slice(1) : a;
  }

  private add(a: Expansion, b: Expansion): Expansion {
    return this.collected([...a, ...b]);
  }

  private mul(a: Expansion, b: Expansion): Expansion {
    const { A } = this;
    return this.collected(
      a.flatMap((p) =>
        b.map((q) => ({
          exponent: A.add(p.exponent, q.exponent),
          coefficient: A.mul(p.coefficient, q.coefficient),
          varies: p.varies || q.varies,
        })),
      ),
    );
  }

  private neg(a: Expansion): Expansion {
    return a.map((piece) => ({ ...piece, coefficient: this.A.neg(piece.coefficient) }));
  }

  /** Taylor's formula about the constant piece, with Lagrange's remainder. `term(k, x)` is the k-th coefficient at x. */
  private taylor(
    a: Expansion,
    term: (k: number, x: PreciseInterval) => PreciseInterval,
    order = MAX_PIECES - 1,
  ): Expansion {
    const { A } = this;
    const isConstant = ({ exponent }: Piece): boolean => A.certainlyEqual(exponent, A.zero);
    const { coefficient: centre, varies = false } = a.find(isConstant) ?? { coefficient: A.zero };
    const rest = a.filter((piece) => !isConstant(piece));
    if (rest.length === 0) return this.within(term(0, centre), varies);
    let sum = this.within(term(order, A.hull(centre, this.range(a))));
    for (let k = order - 1; k >= 0; k--) sum = this.add(this.mul(sum, rest), this.within(term(k, centre), varies));
    return sum;
  }

  /** `a` over the power of d that leads it, and that power. */
  private factored(a: Expansion): [Expansion, PreciseInterval] {
    const { A } = this;
    if (a.length === 0) throw new NoExpansion();
    const [{ exponent }] = a;
    return [
      a.map((piece, k) => ({ ...piece, exponent: k === 0 ? A.zero : A.sub(piece.exponent, exponent) })),
      exponent,
    ];
  }

  /** `a` to a constant power. `whole` is that power if it is a whole number, which allows a negative base. */
  private power(a: Expansion, p: PreciseInterval, whole?: number): Expansion {
    const { A } = this;
    if (whole !== undefined && whole >= 0) {
      const half = whole > 1 ? this.power(a, p, whole >> 1) : this.line(A.one);
      const square = this.mul(half, half);
      return whole % 2 === 1 ? this.mul(square, a) : square;
    }
    const [bounded, order] = this.factored(a);
    const series = this.taylor(bounded, (k, x) => {
      let term = whole === undefined ? A.pow(x, p) : A.pown(x, whole);
      for (let j = 0; j < k; j++) term = A.div(A.mul(term, A.sub(p, A.from(j))), A.mul(x, A.from(j + 1)));
      return term;
    });
    return this.mul(series, [{ exponent: A.mul(order, p), coefficient: A.one }]);
  }

  private log(a: Expansion): Expansion {
    const { A } = this;
    const [bounded, order] = this.factored(a);
    const series = this.taylor(bounded, (k, x) => (k === 0 ? A.log(x) : A.div(A.pown(A.neg(x), -k), A.from(-k))));
    // On (0, 1], d^(1/64) log d lies between -64/e and 0.
    const logarithm = {
      exponent: A.dyadic(-1n, -6),
      coefficient: A.mul(order, A.hull(A.from(-24), A.zero)),
      varies: true,
    };
    return this.add(series, [logarithm]);
  }

  /** A function whose derivatives run through `cycle`, each a function and a sign. */
  private cyclic(
    a: Expansion,
    cycle: readonly (readonly ["exp" | "sin" | "cos" | "sinh" | "cosh", number])[],
  ): Expansion {
    const { A } = this;
    return this.taylor(a, (k, x) => {
      const [name, sign] = cycle[k % cycle.length];
      let term = A.mul(A[name](x), A.from(sign));
      for (let j = 2; j <= k; j++) term = A.div(term, A.from(j));
      return term;
    });
  }

  private wave(name: "exp" | "sin" | "cos" | "sinh" | "cosh", a: Expansion): Expansion {
    if (name === "exp") return this.cyclic(a, [["exp", 1]]);
    const isCircular = name === "sin" || name === "cos";
    const other = ({ sin: "cos", cos: "sin", sinh: "cosh", cosh: "sinh" } as const)[name];
    const [turn, first] = [isCircular ? -1 : 1, name === "cos" ? -1 : 1];
    return this.cyclic(a, [
      [name, 1],
      [other, first],
      [name, turn],
      [other, first * turn],
    ]);
  }

  private sign(a: Expansion): 1 | -1 {
    const { A } = this;
    const { coefficient } = a.length > 0 ? this.leading(a) : { coefficient: A.zero };
    if (A.certainlyLessOrEqual(A.zero, coefficient)) return 1;
    if (A.certainlyLessOrEqual(coefficient, A.zero)) return -1;
    throw new NoExpansion();
  }

  /** The expansion of a pointwise operation, given those of its operands. `constant` is its second one, if d leaves that alone. */
  operate(node: Node, of: (operand: Expr) => Expansion, constant?: PreciseInterval): Expansion {
    const { A } = this;
    try {
      return this.expanded(node, of, constant);
    } catch (error) {
      const name = FUNCTIONS.find((known) => known === node.op);
      if (!(error instanceof NoExpansion) || !name || !("a" in node) || of(node.a).length === 0) throw error;
      // A function such as exp(-1/d) has no expansion, but is bounded on the range of its argument.
      const { exponent, coefficient } = this.leading(of(node.a));
      const isUnbounded = A.certainlyLess(exponent, A.zero);
      return this.within(
        A[name](isUnbounded ? A.mul(coefficient, A.atLeast(A.pow(this.reach, exponent))) : this.range(of(node.a))),
      );
    }
  }

  private expanded(node: Node, of: (operand: Expr) => Expansion, constant?: PreciseInterval): Expansion {
    const { A } = this;
    if (!("a" in node)) throw new NoExpansion();
    const a = of(node.a);
    const inverse = (x: Expansion): Expansion => this.power(x, A.from(-1), -1);
    const firstOrder = (
      name: "atan" | "asin" | "acos" | "erf",
      slope: (x: PreciseInterval) => PreciseInterval,
    ): Expansion => this.taylor(a, (k, x) => (k === 0 ? A[name](x) : slope(x)), 1);
    switch (node.op) {
      case "neg":
        return this.neg(a);
      case "add":
        return this.add(a, of(node.b));
      case "sub":
        return this.add(a, this.neg(of(node.b)));
      case "mul":
        return this.mul(a, of(node.b));
      case "div":
        return this.mul(a, inverse(of(node.b)));
      case "pown":
        return this.power(a, A.from(node.n), node.n);
      case "pow":
        return constant ? this.power(a, constant) : this.wave("exp", this.mul(this.log(a), of(node.b)));
      case "sqrt":
        return this.power(a, A.from(0.5));
      case "cbrt": {
        const third = A.div(A.one, A.from(3));
        return this.sign(a) > 0 ? this.power(a, third) : this.neg(this.power(this.neg(a), third));
      }
      case "abs":
        return this.sign(a) > 0 ? a : this.neg(a);
      case "min":
      case "max":
        return this.sign(this.add(a, this.neg(of(node.b)))) > 0 === (node.op === "max") ? a : of(node.b);
      case "log":
        return this.log(a);
      case "exp":
      case "sin":
      case "cos":
      case "sinh":
      case "cosh":
        return this.wave(node.op, a);
      case "atan":
        return firstOrder("atan", (x) => A.div(A.one, A.add(A.one, A.pown(x, 2))));
      case "asin":
      case "acos":
        return firstOrder(node.op, (x) =>
          A.div(A.from(node.op === "asin" ? 1 : -1), A.sqrt(A.sub(A.one, A.pown(x, 2)))),
        );
      case "erf":
        return firstOrder("erf", (x) => A.div(A.mul(A.from(2), A.exp(A.neg(A.pown(x, 2)))), A.sqrt(A.pi)));
      case "gamma":
        return this.mul(this.within(A.gamma(A.add(A.one, this.range(a)))), inverse(a));
      case "tanh":
        return this.mul(this.wave("sinh", a), inverse(this.wave("cosh", a)));
      default:
        throw new NoExpansion();
    }
  }

  /** The integral over d from 0 to h; undefined if it may diverge. */
  integral(a: Expansion): PreciseInterval | undefined {
    const { A } = this;
    const raised = a.map(({ exponent }) => A.add(exponent, A.one));
    if (!raised.every((exponent) => A.certainlyLess(A.zero, exponent))) return undefined;
    return a.reduce(
      (sum, { coefficient }, k) => A.add(sum, A.div(A.mul(coefficient, A.pow(this.reach, raised[k])), raised[k])),
      A.zero,
    );
  }

  /** Whether the integral certainly diverges. */
  diverges(a: Expansion): boolean {
    const { A } = this;
    if (a.length === 0) return false;
    const { exponent, coefficient } = this.leading(a);
    return A.certainlyLessOrEqual(exponent, A.from(-1)) && !A.possiblyEqual(coefficient, A.zero);
  }
}
