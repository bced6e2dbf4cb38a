// The largest factor by which a box keeps a property: a proof just below an estimate, and a refutation just above.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { marginAnswer } from "../model/control/scaling.ts";
import { rationalNumeral } from "../model/numerals.ts";
import type { Details } from "../model/result.ts";
import type { System } from "../model/system.ts";
import type { Outcome, Proof, Work } from "../model/work.ts";
import { simplestIn } from "../positivity/numbers.ts";
import type { Inquiry, Refutation, Verdict } from "./verdict.ts";

/** A property of the scaled box, which only gets harder to keep as the factor grows. */
export interface Scalable {
  /** Without a factor, on the whole space. */
  test(factor: Fraction | undefined, inquiry: Inquiry): Work<Verdict>;
  /** A guess at the least factor at which the property fails as it did at `factor`. */
  estimate(refutation: Refutation, factor: number, lower: number): Work<number | undefined>;
}

export interface Ends {
  lower?: { readonly factor: Fraction | undefined; readonly proof: Proof; readonly details?: Details };
  upper?: { readonly factor: Fraction; readonly refutation: Refutation };
  /** Why they are not within the tolerance of each other. */
  reason?: string;
}

/** The boxes of a first try, which must not hold up the cheaper bounds. */
const FIRST_BOXES = 10_000;
/** And those of a try at a simple fraction, which may be the margin itself and then be out of reach. */
const SIMPLE_BOXES = 20;
/** The whole space is tried once the factor has passed each of these, with ever more boxes. */
const WHOLE_SPACE = [
  [10, 300],
  [1e4, 10_000],
  [1e18, Infinity],
];
const MAX_TESTS = 400;
const SIMPLE_DENOMINATOR = 10_000n;

const between = (lo: number, hi: number): Fraction => simplestIn({ lo: rational.from(lo), hi: rational.from(hi) });
/** The decimal with the fewest digits in [lo, hi], which keeps a certificate short and its ends exact in print. */
function shortest(lo: number, hi: number): Fraction {
  for (let digits = 1; digits < 17; digits++) {
    const text = (lo / 2 + hi / 2).toPrecision(digits);
    if (lo <= Number(text) && Number(text) <= hi) return rational.from(text);
  }
  return rational.from(lo / 2 + hi / 2);
}

export class MarginSearch {
  readonly ends: Ends = {};
  private lo = 0;
  private hi = Infinity;
  /** The least and the greatest factor between the ends that could not be decided. */
  private doubts: [number, number] | undefined;
  private tests = 0;

  constructor(
    private readonly property: Scalable,
    private readonly inquiry: Inquiry,
  ) {}

  /** Under the tolerance, so that it still holds after rounding and printing. */
  private gapAt(x: number): number {
    return (
      0.9 * Math.max(this.inquiry.context.tolerance, 1e-15) * Math.max(1, x / (1 + this.inquiry.context.tolerance))
    );
  }

  private get stopped(): boolean {
    const reason = this.inquiry.context.stopped();
    this.ends.reason = reason ?? this.ends.reason;
    return reason !== undefined || this.tests >= MAX_TESTS;
  }

  private get closed(): boolean {
    return this.hi === 0 || this.lo === Infinity || (!!this.ends.lower && this.hi - this.lo <= this.gapAt(this.lo));
  }

  private *test(factor: Fraction | undefined, boxes = Infinity): Work<Verdict["status"]> {
    const { ends } = this;
    const verdict = yield* this.property.test(factor, this.inquiry.within(boxes));
    const x = factor ? rational.approximate(factor) : Infinity;
    this.tests++;
    if (verdict.status === "proved" && x >= this.lo) {
      ends.lower = { ...verdict, factor };
      this.lo = x;
    } else if (verdict.status === "refuted" && factor && x < this.hi) {
      ends.upper = { factor, refutation: verdict };
      this.hi = x;
    } else if (verdict.status === "unknown") {
      ends.reason = verdict.reason;
      if (factor && boxes === Infinity)
        this.doubts = [Math.min(x, this.doubts?.[0] ?? x), Math.max(x, this.doubts?.[1] ?? x)];
    }
    if (this.doubts && (this.doubts[0] <= this.lo || this.doubts[1] >= this.hi)) {
      const left = this.doubts.filter((doubt) => this.lo < doubt && doubt < this.hi);
      this.doubts = left.length > 0 ? [left[0], left[0]] : undefined;
    }
    const [lower, upper] = [ends.lower?.factor, ends.upper?.factor].map((end) => end && rational.bounds(end));
    yield { progress: { lower: lower?.lo, upper: upper?.hi } };
    return verdict.status;
  }

  /** Grows the box until the property fails in it, or holds on the whole space. */
  private *bracket(): Work<void> {
    let stage = 0;
    let undecided = 0;
    let finite = false;
    for (
      let x = 2;
      this.hi === Infinity && x < 1e60 && undecided < 3 && !this.stopped;
      x *= Math.max(4, Math.min(x, 1e6))
    ) {
      if ((yield* this.test(rational.from(x), 3 * FIRST_BOXES)) === "unknown") undecided++;
      if (this.hi < Infinity || finite || !(x > WHOLE_SPACE[stage]?.[0])) continue;
      const status = yield* this.test(undefined, WHOLE_SPACE[stage++][1]);
      if (status === "proved") return;
      finite = status === "refuted";
    }
  }

  /** Tries both sides of an estimate. True if the upper end has moved down to it. */
  private *straddle(estimate: number): Work<boolean> {
    const gap = this.gapAt(estimate);
    const simple = between(Math.max(0, estimate - 1e-3 * gap), estimate + 1e-3 * gap);
    const isSimple = simple.d <= SIMPLE_DENOMINATOR && rational.approximate(simple) < this.hi;
    if (isSimple) yield* this.test(simple, SIMPLE_BOXES);
    if (this.hi > estimate + 0.5 * gap)
      yield* this.test(shortest(estimate + 0.25 * gap, estimate + 0.45 * gap), FIRST_BOXES);
    if (this.hi > estimate + 0.5 * gap) return false;
    const { hi } = this;
    if (this.closed || this.doubts) return true;
    const below = hi <= gap ? rational.zero : shortest(hi - 0.98 * gap, hi - 0.8 * gap);
    if ((yield* this.test(below, FIRST_BOXES)) !== "unknown") return true;
    // The last digits are the dear ones, so a run that is cut short gets the others first.
    for (let share = 0.1; share * hi > 10 * gap && hi === this.hi && !this.doubts && !this.stopped; share /= 100) {
      if (hi * (1 - share) > this.lo) yield* this.test(shortest(hi * (1 - share), hi * (1 - share / 2)));
    }
    if (hi === this.hi && !this.doubts) yield* this.test(below);
    return true;
  }

  /** Halves the part of the bracket that is still worth it. False if there is none. */
  private *bisect(): Work<boolean> {
    const { lo, hi, doubts } = this;
    const parts = doubts
      ? [
          [lo, doubts[0]],
          [doubts[1], hi],
        ]
      : [[lo, hi]];
    // Round a narrow doubt, such as the margin itself, the two parts must share the tolerance.
    const share = doubts && doubts[1] - doubts[0] < this.gapAt(lo) ? 1 / 8 : 1;
    const part = parts.find(([from, to]) => to - from > share * this.gapAt(from) && to < Infinity);
    if (!part) return false;
    const [from, to] = part;
    const centre = to > 16 * Math.max(from, 1) ? Math.sqrt(Math.max(from, 1) * to) : from / 2 + to / 2;
    yield* this.test(shortest(centre - (centre - from) / 8, centre + (centre - from) / 8));
    return true;
  }

  *run(): Work<Ends> {
    const { ends } = this;
    yield* this.bracket();
    if (this.hi === Infinity && !this.closed && !ends.lower) yield* this.test(rational.from(2));
    if (!ends.lower && (yield* this.test(rational.zero)) !== "proved") return this.result();
    let estimated: Refutation | undefined;
    for (let round = 1; !this.closed && !this.stopped; round++) {
      const refutation = ends.upper?.refutation;
      const isNew = refutation && refutation !== estimated && round % 4 !== 0;
      const estimate = isNew
        ? yield* this.property.estimate(refutation, this.hi, this.doubts?.[1] ?? this.lo)
        : undefined;
      if (isNew) estimated = refutation;
      const before = this.tests;
      if (estimate !== undefined && estimate >= this.lo && estimate <= this.hi) yield* this.straddle(estimate);
      if (this.tests === before && !(yield* this.bisect())) break;
    }
    return this.result();
  }

  /** Proves the ends that another method has found. */
  *confirm(lower: number, upper: number): Work<Ends> {
    yield* this.test(rational.from(lower));
    // A point on the very edge of the box is hard to find again.
    if (upper < this.hi) yield* this.test(rational.from(upper + 0.2 * this.gapAt(upper)));
    return this.result();
  }

  private result(): Ends {
    const beyond =
      this.hi === Infinity ? "no factor is found at which the property fails" : "the ends do not come closer";
    return { ...this.ends, reason: this.closed ? undefined : (this.ends.reason ?? beyond) };
  }
}

export function marginOutcome(domain: System, { lower, upper, reason }: Ends): Outcome {
  const factors = { lower: lower && (lower.factor ?? Infinity), upper: upper?.factor };
  const proof = [
    lower ? [`lower ${lower.factor ? rationalNumeral(lower.factor) : "inf"}\n`, lower.proof] : "",
    upper ? [`upper ${rationalNumeral(upper.factor)}\n`, upper.refutation.proof] : "",
    reason === undefined ? "" : "open\n",
  ];
  return {
    answer: marginAnswer(domain, { ...factors, witness: upper?.refutation.witness, details: lower?.details, reason }),
    proof,
  };
}
