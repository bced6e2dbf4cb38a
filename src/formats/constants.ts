import type Fraction from "fraction.js";
import { type PreciseInterval, precise } from "../../backends/precise.ts";
import { evaluateNode, exactValue } from "../model/evaluate.ts";
import { type Expr, mapOperands, type Node, operands } from "../model/expression.ts";

/** Exact arithmetic stops at numbers of this many bits, and enclosures take over. */
const EXACT_BITS = 4096n;
/** After this many powers have come out too long, no more are tried. */
const LONG_POWERS = 32;
const COARSE_BITS = 128;
const FINE_BITS = 2048;
/** How many operations a problem may have done at the fine precision. */
const FINE_OPERATIONS = 500;

/**
 * Questions about the constant expressions of a growing list of nodes. Each answer is certain; undefined means
 * "cannot tell". Each node is evaluated once, so all the questions together take linear time.
 */
export class Constants {
  private readonly exacts = new Map<Expr, Fraction | undefined>();
  private readonly coarse = new Map<Expr, PreciseInterval>();
  private readonly fine = new Map<Expr, PreciseInterval>();
  private longPowers = 0;

  constructor(private readonly nodes: readonly Node[]) {}

  exact(expr: Expr): Fraction | undefined {
    const node = this.nodes[expr];
    if (node.op === "const") return node.value;
    return this.memoized(expr, this.exacts, (part) => this.exactStep(this.nodes[part]));
  }

  private exactStep(node: Node): Fraction | undefined {
    if (node.op === "const") return node.value;
    const values = operands(node).map((operand) => this.exacts.get(operand));
    if (node.op === "neg") return values[0]?.neg();
    const grows = node.op === "pown" || node.op === "pow" || node.op === "gamma";
    if (!values.every(isShort) || (grows && this.longPowers >= LONG_POWERS)) return undefined;
    const step: Node[] = values.map((value) => ({ op: "const", value }));
    let next = 0;
    const value = exactValue([...step, mapOperands(node, () => next++)], step.length);
    if (grows && value !== undefined && !isShort(value)) this.longPowers++;
    return value;
  }

  /** The first answer that `decide` gives, on coarse enclosures of `exprs` and then on fine ones. */
  private enclosed<T>(exprs: readonly Expr[], decide: (values: PreciseInterval[]) => T | undefined): T | undefined {
    const enclose = (bits: number, known: Map<Expr, PreciseInterval>): PreciseInterval[] => {
      const A = precise(bits);
      const step = (part: Expr): PreciseInterval => {
        const node = this.nodes[part];
        if (known === this.fine && known.size >= FINE_OPERATIONS) return this.coarse.get(part) ?? A.whole;
        const values = operands(node).map((operand) => known.get(operand) ?? A.whole);
        let next = 0;
        return evaluateNode(
          A,
          mapOperands(node, () => next++),
          values,
          [],
        );
      };
      return exprs.map((expr) => this.memoized(expr, known, step));
    };
    return decide(enclose(COARSE_BITS, this.coarse)) ?? decide(enclose(FINE_BITS, this.fine));
  }

  private memoized<T>(root: Expr, known: Map<Expr, T>, step: (expr: Expr) => T): T {
    const stack = [root];
    for (let top = stack.pop(); top !== undefined; top = stack.pop()) {
      if (top < 0) known.set(~top, step(~top));
      else if (!known.has(top)) stack.push(~top, ...operands(this.nodes[top]));
    }
    return known.get(root) as T;
  }

  isDefined(expr: Expr): boolean | undefined {
    if (this.exact(expr) !== undefined) return true;
    const A = precise(COARSE_BITS);
    return this.enclosed([expr], ([x]) => (A.isEmpty(x) ? false : A.isDefined(x) || undefined));
  }

  /** Whether a <= b, for two that are defined. */
  inOrder(a: Expr, b: Expr): boolean | undefined {
    if (a === b) return true;
    const [x, y] = [this.exact(a), this.exact(b)];
    if (x && y) return x.lte(y);
    const A = precise(COARSE_BITS);
    return this.enclosed([a, b], ([u, v]) =>
      A.certainlyLess(v, u) ? false : A.certainlyLessOrEqual(u, v) || undefined,
    );
  }

  sign(expr: Expr): number | undefined {
    const value = this.exact(expr);
    if (value) return value.n === 0n ? 0 : Number(value.s);
    const A = precise(COARSE_BITS);
    return this.enclosed([expr], ([x]) => {
      if (!A.isDefined(x)) return undefined;
      return A.certainlyLess(x, A.zero) ? -1 : A.certainlyLess(A.zero, x) ? 1 : undefined;
    });
  }

  floor(expr: Expr): bigint | undefined {
    const value = this.exact(expr);
    if (value) return floorOf(value);
    return this.enclosed([expr], ([x]) => {
      const ends = moderateEnds(x);
      return ends && floorOf(ends.lo) === floorOf(ends.hi) ? floorOf(ends.lo) : undefined;
    });
  }

  /** The value of `expr` if it is a whole number, and false if it is anything else or has no value. */
  whole(expr: Expr): bigint | false | undefined {
    const value = this.exact(expr);
    if (value) return value.d === 1n && value.s * value.n;
    return (
      this.enclosed([expr], ([x]) => {
        if (precise(COARSE_BITS).isEmpty(x)) return false;
        const ends = moderateEnds(x);
        if (ends === undefined) return undefined;
        if (ends.lo.d === 1n && ends.lo.equals(ends.hi)) return floorOf(ends.lo);
        return ends.lo.d !== 1n && floorOf(ends.lo) === floorOf(ends.hi) ? false : undefined;
      }) ?? (this.isTiny(expr) ? false : undefined)
    );
  }

  /** Not 0, but too near it for its ends to be written out. */
  private isTiny(expr: Expr): boolean {
    return Boolean(this.sign(expr)) && this.magnitudeBelow(expr, 1) === true;
  }

  /** Whether |expr| < bound. */
  magnitudeBelow(expr: Expr, bound: number): boolean | undefined {
    const A = precise(COARSE_BITS);
    const edge = A.from(bound);
    return this.enclosed([expr], ([x]) =>
      A.certainlyLessOrEqual(edge, A.abs(x)) ? false : A.certainlyLess(A.abs(x), edge) || undefined,
    );
  }
}

function isShort(value: Fraction | undefined): value is Fraction {
  return value !== undefined && (value.n | value.d) >> EXACT_BITS === 0n;
}

function floorOf({ s, n, d }: Fraction): bigint {
  return s < 0n ? -((n + d - 1n) / d) : n / d;
}

/** The ends of `x`, if it is defined and they lie in the range of doubles, so that they are short. */
function moderateEnds(x: PreciseInterval): { readonly lo: Fraction; readonly hi: Fraction } | undefined {
  const A = precise(COARSE_BITS);
  const moderate = ({ sign, top }: PreciseInterval["lo"]): boolean => sign === 0 || Math.abs(top) <= 1100;
  if (!A.isDefined(x) || !moderate(x.lo) || !moderate(x.hi)) return undefined;
  const { lo, hi } = A.ends(x);
  return lo && hi && { lo, hi };
}
