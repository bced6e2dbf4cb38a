// What is proved before the tree: regions without a point, and that no point is far out.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { ExactBox } from "../check/region/index.ts";
import type { Ranges } from "../model/contractor.ts";
import { farSystems, polynomialConditions, withBoundedParts } from "../model/far.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { degreesOf } from "../model/polynomial.ts";
import { belowLevel } from "../model/questions.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";
import { excludeRegion } from "../positivity/region.ts";
import { pairsOf } from "./boxes.ts";
import type { Search } from "./search.ts";

/** Decides a system within a number of boxes; given here so that this file need not import its own caller. */
export type ProvesEmpty = (system: System, maxBoxes: number) => Work<{ proof?: Proof } | undefined>;

const MAX_WEIGHT = 24;
const levelText = (level: Fraction | undefined): string => (level ? rationalNumeral(level) : "inf");

/** Weights under which the highest powers of all unbounded variables balance, then equal weights. */
function weightings(system: System): number[][] {
  const unbounded = system.variables.map(({ lower, upper }) => lower === undefined || upper === undefined);
  const all = polynomialConditions(withBoundedParts(system)).map(({ polynomial }) => degreesOf(polynomial));
  const degrees = unbounded.map((_, i) => all.reduce((most, row) => Math.max(most, row[i]), 0));
  if (!unbounded.includes(true) || degrees.some((degree, i) => unbounded[i] && degree === 0)) return [];
  const equal = unbounded.map(Number);
  for (let total = 1; total <= MAX_WEIGHT; total++) {
    if (!degrees.every((degree, i) => !unbounded[i] || total % degree === 0)) continue;
    const balanced = degrees.map((degree, i) => (unbounded[i] ? total / degree : 0));
    return balanced.some((weight) => weight > 1) ? [balanced, equal] : [equal];
  }
  return [equal];
}

export class Lemmas {
  /** Their certificate lines. */
  readonly proof: Proof[] = [];

  constructor(
    private readonly search: Search,
    private readonly context: Context,
  ) {}

  private sought(level: Fraction | undefined): System {
    const { system, inclusive } = this.search.engine.question;
    return belowLevel(system, level, inclusive);
  }

  /** Doubles whose points are in `box` or outside the declared bounds, as `innerRanges` in the checker. */
  private inner(box: ExactBox): Ranges {
    const ends = this.search.engine.extents.flatMap(({ exactLo, exactHi }, i) => {
      const { lo, hi } = box[i];
      return [
        !lo || exactLo?.gte(lo) ? -Infinity : rational.bounds(lo).hi,
        !hi || exactHi?.lte(hi) ? Infinity : rational.bounds(hi).lo,
      ];
    });
    return Float64Array.from(ends);
  }

  /**
   * Tries exact positivity on all of `within`, or round `near`, for the points below `level`. A region goes to the
   * search. An exact point below the level is returned, for the caller to check.
   */
  *region(
    level: Fraction | undefined,
    within: Ranges,
    effort: number,
    near?: ArrayLike<number>,
  ): Work<Fraction[] | boolean> {
    const request = { within: pairsOf(within, this.search.engine.size), near: near && Array.from(near), effort };
    const region = yield* excludeRegion(this.sought(level), request, this.context);
    if (region?.status !== "empty") return region?.point ?? false;
    this.proof.push(`region ${levelText(level)}\n`, region.proof);
    this.search.regions.push(this.inner(region.box));
    return true;
  }

  /** Tries to show that no point below `level` is far out, and returns the bounded box that is then left. */
  *far(level: Fraction | undefined, maxBoxes: number, provesEmpty: ProvesEmpty): Work<Ranges | undefined> {
    const system = this.sought(level);
    for (const weights of weightings(system)) {
      for (const bits of [12, 48]) {
        const scale = Math.ceil(bits / Math.max(...weights));
        const faces = farSystems(system, scale, weights);
        const proofs: Proof[] = [];
        for (const face of faces) {
          const shown = yield* provesEmpty(face, maxBoxes);
          if (!shown) break;
          proofs.push(shown.proof ?? "");
        }
        if (proofs.length < faces.length) continue;
        this.proof.push(`far ${levelText(level)} ${scale} ${weights.join(" ")}\n`, proofs);
        const reach = weights.map((weight) => (weight === 0 ? Infinity : Number(1n << BigInt(scale * weight))));
        return Float64Array.from(reach.flatMap((size) => [-size, size]));
      }
    }
    return undefined;
  }
}
