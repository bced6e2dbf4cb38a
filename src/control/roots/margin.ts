// The margin of `hurwitz` and `schur`.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Family } from "../../model/control/roots.ts";
import { marginAnswer, type Scaling } from "../../model/control/scaling.ts";
import type { Expr } from "../../model/expression.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { System } from "../../model/system.ts";
import type { Outcome, Work } from "../../model/work.ts";
import { middle } from "../../search/boxes.ts";
import { Descent } from "../../search/descent.ts";
import { worstMinimum } from "../../search/uncertain.ts";
import { type Ends, marginOutcome, type Scalable } from "../margin.ts";
import { all, type Inquiry, quietly, type Refutation, type Verdict } from "../verdict.ts";
import { membersAreStable, startingAt } from "./stability.ts";

/** The boxes spent on an estimate. A better point that they miss turns up when the lower end is tried. */
const ESTIMATE_BOXES = 1;

export function rootsAreStable(family: Family, polynomial: Expr, domain: System, inquiry: Inquiry): Work<Verdict> {
  return all([inquiry.defined(domain, [polynomial]), membersAreStable(family, domain, inquiry)]);
}

export class ScalableRoots implements Scalable {
  /** The last point at which an estimate ended. Searches start from it. */
  private guess: readonly number[] | undefined;

  constructor(
    private readonly family: Family,
    private readonly polynomial: Expr,
    private readonly scaling: Scaling,
    private readonly inquiry: Inquiry,
  ) {}

  test(factor: Fraction | undefined, inquiry: Inquiry): Work<Verdict> {
    return rootsAreStable(
      this.family,
      this.polynomial,
      startingAt(this.family, this.scaling.by(factor), this.guess),
      inquiry,
    );
  }

  /** The least factor over the points that fail as the refutation's did, by a local search from it. */
  *estimate({ system, witness }: Refutation, factor: number): Work<number | undefined> {
    if (!system || !witness) return undefined;
    const start = [...witness.box.map(([lo, hi]) => middle(lo, hi)), factor];
    const radial = startingAt(this.family, this.scaling.radial(system, rational.from(factor)), start);
    const context = { ...this.inquiry.context, certify: false };
    const descent = new Descent({ system: radial, inclusive: false }, context, context.tolerance / 100);
    yield* quietly(descent.run({ maxBoxes: ESTIMATE_BOXES }));
    const { best } = descent.incumbent;
    descent.close();
    this.guess = best?.witness.box.map(([lo, hi]) => middle(lo, hi)) ?? this.guess;
    return best?.upper;
  }
}

/**
 * With interval data, `ends` enclose the least margin over the data. This widens the upper end to the greatest, by
 * a failing point for every value of the data.
 */
export function* coveringData(domain: System, scaling: Scaling, ends: Ends, inquiry: Inquiry): Work<Outcome> {
  const { upper, lower } = ends;
  const { system, proof: refuting } = upper?.refutation ?? {};
  if (!upper || upper.factor.n === 0n || !system) return marginOutcome(domain, ends);
  const most = upper.factor.add(1).ceil().mul(64);
  const worst = yield* quietly(worstMinimum(scaling.radial(system, most), inquiry.context));
  const reason = ends.reason ?? worst.reason;
  const [rule] = refuting as string[];
  const proof = [
    marginOutcome(domain, { lower }).proof ?? "",
    worst.upper < Infinity ? [`worst ${rationalNumeral(most)}\n`, rule, worst.proof ?? ""] : "",
    reason === undefined ? "" : "open\n",
  ];
  return { answer: marginAnswer(domain, { lower: lower?.factor, upper: worst.upper, reason }), proof };
}
