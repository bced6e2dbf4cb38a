import type Fraction from "fraction.js";
import type { Elementary } from "./arithmetic.ts";
import { derive } from "./derived.ts";
import { exactResult } from "./exact.ts";
import { toFraction, wholeExponent } from "./literal.ts";
import { type PreciseInterval, precise } from "./precise.ts";
import { rational } from "./rational.ts";

/** One real number: enclosed always, and exact for as long as it is known to be a fraction of moderate length. */
export interface Reference {
  readonly range: PreciseInterval;
  readonly exact?: Fraction;
}

/** Exact arithmetic on terms of up to `exactBits` bits, which goes on in `precise(bits)` where that ends. */
export function reference(bits: number, exactBits: number): Elementary<Reference> {
  const A = precise(bits);
  const exactly = (exact: Fraction): Reference => ({ range: A.from(exact), exact });
  const attempt = (name: string, a?: Fraction, b?: Fraction): Reference | undefined => {
    const exact = a && b && exactResult(name, a, b, exactBits);
    return exact && exactly(exact);
  };
  return derive<Reference>({
    name: A.name,
    kind: "enclosing",
    from: (x) => exactly(toFraction(x)),
    pi: () => ({ range: A.pi }),
    unary: (name, a) => attempt(name, a.exact, a.exact) ?? { range: A[name](a.range) },
    binary: (name, a, b) => attempt(name, a.exact, b.exact) ?? { range: A[name](a.range, b.range) },
    pown: (a, n) => attempt("pown", a.exact, toFraction(wholeExponent(n))) ?? { range: A.pown(a.range, n) },
    compare: (mode, relation, a, b) =>
      a.exact && b.exact ? rational[`${mode}${relation}`](a.exact, b.exact) : A[`${mode}${relation}`](a.range, b.range),
    approximate: (a) => (a.exact ? rational.approximate(a.exact) : A.approximate(a.range)),
    bounds: (a) => A.bounds(a.range),
  });
}
