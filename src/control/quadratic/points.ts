// Quadratic stability of any matrix of expressions: a P for some points, and the search for a point where it fails.
import { float } from "../../../backends/float.ts";
import { precise } from "../../../backends/precise.ts";
import { rational } from "../../../backends/rational.ts";
import { DEFAULT_BITS } from "../../check/domain.ts";
import { witnessOf } from "../../check/witness.ts";
import type { StateMatrix } from "../../model/control/matrix.ts";
import { FORMS, type Minor } from "../../model/control/minor.ts";
import type { Witness } from "../../model/ends.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { System } from "../../model/system.ts";
import type { Proof, Work } from "../../model/work.ts";
import { middle } from "../../search/boxes.ts";
import { extentsOf } from "../../search/encode.ts";
import { positiveMinor } from "../minor.ts";
import { all, byTurns, type Inquiry, type Refutation } from "../verdict.ts";
import { commonTo, symmetricLine } from "./lmi.ts";
import { dualRefutation, type Sample, sampleAt, shortened, unstableMember } from "./proposals.ts";
import type { Served } from "./relaxation.ts";

const MAX_ROUNDS = 60;
const MAX_CORNER_BITS = 4;

function sampleOf(domain: System, { box, exact }: Witness, proof: Proof): Sample {
  const A = precise(DEFAULT_BITS);
  const point = exact ?? (box.every(([lo, hi]) => lo === hi) ? box.map(([lo]) => rational.from(lo)) : undefined);
  return (
    (point && sampleAt(domain, point)) ?? {
      point: { box: box.map(([lo, hi]) => A.hull(A.from(lo), A.from(hi))) },
      proof,
    }
  );
}

/** The centre of the box and some of its corners, where they are points of the domain. */
function firstSamples(domain: System): Sample[] {
  const sides = extentsOf(domain).map(({ inner: { lo, hi }, exactLo, exactHi }) => {
    const centre =
      exactLo && exactHi ? exactLo.add(exactHi).div(2) : (exactLo ?? exactHi ?? rational.from(middle(lo, hi)));
    const end = (x: number) => (Number.isFinite(x) ? rational.from(x) : centre);
    return [exactLo ?? end(lo), exactHi ?? end(hi), centre];
  });
  const corners = Array.from({ length: 1 << Math.min(sides.length, MAX_CORNER_BITS) }, (_, k) =>
    sides.map((side, i) => side[(k >> (i % MAX_CORNER_BITS)) & 1]),
  );
  return [sides.map((side) => side[2]), ...corners].flatMap((point) => sampleAt(domain, point) ?? []);
}

export class Points {
  /** The points at which a proposal has failed. They are kept from one box to the next. */
  private readonly found: Sample[] = [];

  constructor(private readonly matrix: StateMatrix) {}

  /** A P that serves, a refutation, or the reason why there is neither. */
  *search(domain: System, inquiry: Inquiry): Work<Served | Refutation | string> {
    const { matrix } = this;
    const valueAt = ({ point }: Sample) =>
      Float64Array.from(
        evaluate(
          float,
          domain.nodes,
          matrix.entries.flat(),
          witnessOf(point).box.map(([lo, hi]) => middle(lo, hi)),
        ),
      );
    const earlier = this.found.flatMap(({ point }) => (point.exact && sampleAt(domain, point.exact)) ?? []);
    let samples = [...firstSamples(domain), ...earlier];
    for (let round = 0; round < MAX_ROUNDS; round++) {
      samples = samples.filter((sample) => valueAt(sample).every(Number.isFinite));
      const n = matrix.entries.length;
      const matrices =
        samples.length > 0
          ? samples.map(valueAt)
          : [new Float64Array(n * n).map((_, at) => (at % (n + 1) === 0 ? -1 : 0))];
      const common = yield* commonTo(matrices, inquiry.context);
      const P = shortened(common);
      const refutation =
        P && common.room > 1e-9
          ? undefined
          : (unstableMember(matrix, domain, samples) ?? dualRefutation(matrix, domain, samples, common));
      if (refutation) return refutation;
      if (!P) break;
      const failing = (value: number): System => matrix.failing(domain, value);
      const ways = (minor: Minor) => FORMS.toReversed().map((form) => positiveMinor(minor, form, failing, ""));
      const verdict = yield* all(matrix.minors(P).map((minor) => byTurns(ways(minor), inquiry)));
      if (verdict.status === "unknown") return verdict.reason;
      if (verdict.status === "proved") return { P, proof: [symmetricLine("quadratic", P), "minors\n", verdict.proof] };
      const sample = sampleOf(domain, verdict.witness as Witness, verdict.proof);
      samples.push(sample);
      this.found.push(sample);
    }
    return "no quadratic function is found, and none is ruled out";
  }
}
