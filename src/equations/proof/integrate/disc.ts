import { type Precise, type PreciseInterval, precise } from "../../../../backends/precise.ts";
import type { Expr, Node } from "../../../model/expression.ts";

/**
 * The complex numbers within the upper end of `radius` of some real point of `centre`. An operation on discs holds the
 * values of the analytic continuation of the real operation, and gives undefined if that may be singular there.
 */
export interface Disc {
  readonly centre: PreciseInterval;
  readonly radius: PreciseInterval;
}

/** Radii need few bits. */
export const rough = (): Precise => precise(40);

/** At least the modulus of every point. */
export function modulus({ centre, radius }: Disc): PreciseInterval {
  return rough().upper(rough().add(rough().abs(centre), radius));
}

/** Disc arithmetic with centres in `A`. */
export class Discs {
  private readonly R = rough();

  constructor(private readonly A: Precise) {}

  point(centre: PreciseInterval): Disc | undefined {
    return this.disc(centre, this.R.zero);
  }

  disc(centre: PreciseInterval, radius: PreciseInterval): Disc | undefined {
    const { R } = this;
    const isSound = R.isDefined(centre) && R.isBounded(centre) && R.isDefined(radius) && R.isBounded(radius);
    return isSound ? { centre, radius: R.upper(radius) } : undefined;
  }

  add(a?: Disc, b?: Disc): Disc | undefined {
    return a && b && this.disc(this.A.add(a.centre, b.centre), this.R.add(a.radius, b.radius));
  }

  sub(a?: Disc, b?: Disc): Disc | undefined {
    return this.add(a, this.neg(b));
  }

  mul(a?: Disc, b?: Disc): Disc | undefined {
    const { R } = this;
    if (!a || !b) return undefined;
    return this.disc(
      this.A.mul(a.centre, b.centre),
      R.add(R.mul(modulus(a), b.radius), R.mul(R.abs(b.centre), a.radius)),
    );
  }

  private neg(a?: Disc): Disc | undefined {
    return a && { centre: this.A.neg(a.centre), radius: a.radius };
  }

  /** The distance of the disc from 0, if it is positive. */
  private clearance(a: Disc): PreciseInterval | undefined {
    const gap = this.R.sub(this.R.lower(this.R.abs(a.centre)), a.radius);
    return this.R.certainlyLess(this.R.zero, gap) ? gap : undefined;
  }

  /** The image under a function whose derivative is at most `slope` on the disc. */
  private bySlope(centre: PreciseInterval, a: Disc, slope: PreciseInterval): Disc | undefined {
    return this.disc(centre, this.R.mul(a.radius, slope));
  }

  private recip(a?: Disc): Disc | undefined {
    const { A, R } = this;
    const gap = a && this.clearance(a);
    // |1/(c + h) - 1/c| = |h| / (|c| |c + h|).
    return gap && this.bySlope(A.div(A.one, a.centre), a, R.div(R.one, R.mul(gap, R.abs(a.centre))));
  }

  private log(a?: Disc): Disc | undefined {
    const { A, R } = this;
    const gap = a && this.clearance(a);
    // |log(1 + h/c)| <= -log(1 - r/c) = log(1 + r/(c - r)), by the series.
    const share = gap && R.div(a.radius, gap);
    return share && this.disc(A.log(a.centre), R.min(share, R.log(R.add(R.one, share))));
  }

  /** At least e^r - 1, and tight for a tiny r too. */
  private growth(r: PreciseInterval): PreciseInterval {
    const { R } = this;
    const power = R.exp(r);
    return R.min(R.sub(power, R.one), R.mul(r, power));
  }

  private exp(a?: Disc): Disc | undefined {
    const centre = a && this.A.exp(a.centre);
    return centre && this.disc(centre, this.R.mul(centre, this.growth(a.radius)));
  }

  /** f(c + h) - f(c) = f(c) (C(h) - 1) + f'(c) S(h), where |S(h)| <= sinh r and |C(h) - 1| <= 2 sinh(r/2)^2. */
  private wave(name: "sin" | "cos" | "sinh" | "cosh", a: Disc): Disc | undefined {
    const { A, R } = this;
    const centre = A[name](a.centre);
    const rate = R[({ sin: "cos", cos: "sin", sinh: "cosh", cosh: "sinh" } as const)[name]](a.centre);
    const even = R.mul(R.from(2), R.pown(R.sinh(R.div(a.radius, R.from(2))), 2));
    return this.disc(centre, R.add(R.mul(R.abs(centre), even), R.mul(R.abs(rate), R.sinh(a.radius))));
  }

  private pown(a: Disc | undefined, n: number): Disc | undefined {
    const { A, R } = this;
    if (n < 0) return this.pown(this.recip(a), -n);
    if (!a || n === 0) return a && this.point(A.one);
    // (|c| + r)^n - |c|^n rises with |c|, and is also at most n r (|c| + r)^(n - 1).
    const exact = R.sub(R.pown(modulus(a), n), R.pown(R.upper(R.abs(a.centre)), n));
    return this.disc(A.pown(a.centre, n), R.min(exact, R.mul(R.mul(R.from(n), a.radius), R.pown(modulus(a), n - 1))));
  }

  /** An odd or even function of a disc that keeps off 0, from the function on the positive side. */
  private bySign(a: Disc | undefined, isOdd: boolean, f: (positive?: Disc) => Disc | undefined): Disc | undefined {
    if (!a || !this.clearance(a)) return undefined;
    if (this.R.certainlyLess(this.R.zero, a.centre)) return f(a);
    return isOdd ? this.neg(f(this.neg(a))) : f(this.neg(a));
  }

  private pow(a?: Disc, b?: Disc): Disc | undefined {
    return this.exp(this.mul(this.log(a), b));
  }

  private gamma(a: Disc): Disc | undefined {
    const { A, R } = this;
    const reach = R.upper(R.max(R.mul(R.from(2), a.radius), R.from(0.5)));
    if (!R.certainlyLess(R.add(reach, R.from(0.25)), a.centre)) {
      const isNear = R.certainlyLess(R.from(-64), a.centre) && R.certainlyLess(reach, R.from(2));
      const next = isNear ? this.add(a, this.point(A.one)) : undefined;
      return this.mul(next && this.gamma(next), this.recip(a));
    }
    // |Gamma(z)| <= Gamma(Re z) <= M on the larger disc, so by Schwarz's lemma the change is at most 2 M r / reach.
    const most = R.gamma(R.add(a.centre, R.hull(R.neg(reach), reach)));
    return this.bySlope(A.gamma(a.centre), a, R.div(R.mul(R.from(2), most), reach));
  }

  /** The disc of a pointwise operation, given those of its operands. */
  operate(node: Node, of: (operand: Expr) => Disc | undefined): Disc | undefined {
    const { A, R } = this;
    const a = "a" in node ? of(node.a) : undefined;
    const b = "b" in node ? of(node.b) : undefined;
    if (!a) return undefined;
    switch (node.op) {
      case "neg":
        return this.neg(a);
      case "add":
      case "sub":
      case "mul":
      case "pow":
        return this[node.op](a, b);
      case "div":
        return this.mul(a, this.recip(b));
      case "pown":
        return this.pown(a, node.n);
      case "min":
      case "max": {
        const gap = this.sub(a, b);
        if (!gap || !this.clearance(gap)) return undefined;
        return R.certainlyLess(R.zero, gap.centre) === (node.op === "max") ? a : b;
      }
      case "abs":
        return this.bySign(a, false, (positive) => positive);
      case "sqrt":
        return this.pow(a, this.point(A.from(0.5)));
      case "cbrt":
        return this.bySign(a, true, (positive) => this.pow(positive, this.point(A.div(A.one, A.from(3)))));
      case "exp":
      case "log":
      case "gamma":
        return this[node.op](a);
      case "sin":
      case "cos":
      case "sinh":
      case "cosh":
        return this.wave(node.op, a);
      case "tan":
        return this.mul(this.wave("sin", a), this.recip(this.wave("cos", a)));
      case "tanh": {
        // Near the real line, |cosh(x + iy)|^2 = sinh(x)^2 + cos(y)^2.
        if (!R.certainlyLess(a.radius, R.from(1.5)) && !this.clearance(a)) return undefined;
        const real = R.sinh(R.max(R.zero, R.sub(R.abs(a.centre), a.radius)));
        const least = R.add(R.pown(real, 2), R.pown(R.cos(R.hull(R.zero, a.radius)), 2));
        return this.bySlope(A.tanh(a.centre), a, R.div(R.one, R.lower(least)));
      }
      case "atan":
      case "asin":
      case "acos": {
        // The derivatives are 1 / ((z - i)(z + i)) and 1 / sqrt((1 - z)(1 + z)), and `gap` bounds each factor below.
        const isAtan = node.op === "atan";
        const reach = isAtan ? R.sqrt(R.add(R.one, R.pown(a.centre, 2))) : A.sub(A.one, A.abs(a.centre));
        const gap = R.lower(R.sub(reach, a.radius));
        if (!R.certainlyLess(R.zero, gap)) return undefined;
        const other = R.max(gap, R.sub(R.one, a.radius));
        return this.bySlope(
          A[node.op](a.centre),
          a,
          R.div(R.one, isAtan ? R.mul(gap, gap) : R.sqrt(R.mul(gap, other))),
        );
      }
      case "erf": {
        // |erf'(x + iy)| <= 1.25 exp(y^2 - x^2).
        const real = R.max(R.zero, R.sub(R.abs(a.centre), a.radius));
        return this.bySlope(
          A.erf(a.centre),
          a,
          R.mul(R.from(1.25), R.exp(R.sub(R.pown(a.radius, 2), R.pown(real, 2)))),
        );
      }
      default:
        return undefined;
    }
  }
}
