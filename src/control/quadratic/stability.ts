// `quadratically_stable` of a matrix, and its margin.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { MAX_VERTEX_BITS } from "../../check/control/matrices.ts";
import { matrixText } from "../../model/control/forms.ts";
import type { StateMatrix } from "../../model/control/matrix.ts";
import { pencilOf, type Span, spansOf } from "../../model/control/polytope.ts";
import type { Scaling } from "../../model/control/scaling.ts";
import type { System } from "../../model/system.ts";
import type { Context, Work } from "../../model/work.ts";
import { extentsOf } from "../../search/encode.ts";
import type { Scalable } from "../margin.ts";
import type { Inquiry, Refutation, Verdict } from "../verdict.ts";
import { Points } from "./points.ts";
import { dualRefutation, sampleAt, unstableMember } from "./proposals.ts";
import { relax, type Served } from "./relaxation.ts";
import { type Vertex, Vertices } from "./vertices.ts";

export const QUADRATIC_METHODS = ["vertices", "relaxation"];

/** With more than 2 to this power vertices, the relaxation is tried first. */
const CHEAP_BITS = 10;
/** The search is asked about the minors up to this order and this many variables. */
const [MAX_SEARCH_ORDER, MAX_SEARCH_VARIABLES] = [8, 24];
/** Less room than this may be a rounding error. */
const NOISE = 1e-13;

export class QuadraticStability {
  readonly vertices: Vertices | undefined;
  private readonly points: Points;

  /** `method` is one of `QUADRATIC_METHODS`, if it is given. */
  constructor(
    readonly matrix: StateMatrix,
    context: Context,
    private readonly method?: string,
  ) {
    this.vertices = matrix.polytope && new Vertices(matrix.polytope, context);
    this.points = new Points(matrix);
  }

  /** Whether each vertex of the polytope is the matrix at a point of the domain. */
  isExact({ nodes, conditions, variables }: System): boolean {
    const isPlain = this.matrix.polytope?.parameters.every(
      (at) => nodes[at].op === "var" && variables[nodes[at].index].kind !== "integer",
    );
    return conditions.length === 0 && isPlain === true;
  }

  private pointsAt(domain: System, vertices: readonly Vertex[]) {
    const { nodes } = domain;
    const owners = this.matrix.polytope?.parameters.map((at) => (nodes[at].op === "var" ? nodes[at].index : -1)) ?? [];
    const sides = extentsOf(domain).map(({ inner: { lo, hi }, exactLo, exactHi, integer }) => {
      const inside = [lo, hi].map((end) => rational.from(Number.isFinite(end) ? end : Math.max(lo, Math.min(hi, 0))));
      return integer ? [inside[0].ceil(), inside[1].floor()] : [exactLo ?? inside[0], exactHi ?? inside[1]];
    });
    return vertices.map((vertex) =>
      sampleAt(
        domain,
        sides.map((side, i) => side[Number(vertex[owners.indexOf(i)] ?? false)]),
      ),
    );
  }

  private *byPolytope(domain: System, spans: readonly Span[], context: Context): Work<Served | Refutation | string> {
    const { matrix, vertices, method } = this;
    if (!vertices || !matrix.polytope) return "the entries are too large to multiply out";
    const relaxes = method === "relaxation" || (method === undefined && vertices.bits > CHEAP_BITS);
    const relaxed = relaxes && (yield* relax(pencilOf(matrix.polytope, spans), context));
    if (relaxed) return relaxed;
    const proves = method !== "relaxation" && vertices.bits <= MAX_VERTEX_BITS;
    const found = yield* vertices.search(spans, proves);
    if ("proof" in found) return found;
    if (this.isExact(domain) && found.room < 1e-9) {
      const samples = this.pointsAt(domain, vertices.chosen.slice(0, found.weights.length - 1));
      const refutation = unstableMember(matrix, domain, samples) ?? dualRefutation(matrix, domain, samples, found);
      if (refutation) return refutation;
    }
    if (found.room > NOISE && !proves)
      return relaxes ? "the relaxation fails, which refutes nothing" : "there are too many vertices";
    const isUncertain = domain.variables.some(({ kind }) => kind === "data");
    return `no quadratic function is found${isUncertain ? " that serves all the interval data at once" : ""}, and none is ruled out`;
  }

  /** A P that serves wherever the entries are defined on `domain`, a refutation, or the reason why there is neither. */
  *search(domain: System, inquiry: Inquiry): Work<Served | Refutation | string> {
    const { matrix } = this;
    const spans = matrix.polytope && spansOf(domain, matrix.polytope.parameters);
    const isModest = spans?.every(
      ({ lo, hi }) => Math.abs(rational.approximate(lo)) + Math.abs(rational.approximate(hi)) < 1e100,
    );
    const found =
      spans && isModest
        ? yield* this.byPolytope(domain, spans, inquiry.context)
        : "the entries are not shown to be bounded";
    const isSmall = matrix.entries.length <= MAX_SEARCH_ORDER && domain.variables.length <= MAX_SEARCH_VARIABLES;
    if (typeof found !== "string" || this.method || !isSmall || (spans && this.isExact(domain))) return found;
    return yield* this.points.search(domain, inquiry);
  }

  *test(domain: System, inquiry: Inquiry): Work<Verdict> {
    const defined = yield* inquiry.defined(domain, this.matrix.entries.flat());
    if (defined.status !== "proved") return defined;
    const found = yield* this.search(domain, inquiry);
    if (typeof found === "string") return { status: "unknown", reason: inquiry.context.stopped() ?? found };
    if ("status" in found) return found;
    return {
      status: "proved",
      proof: [defined.proof, found.proof],
      details: { lyapunov: matrixText(found.P, domain.variables) },
    };
  }
}

export class ScalableMatrix implements Scalable {
  constructor(
    private readonly stability: QuadraticStability,
    private readonly scaling: Scaling,
    private readonly context: Context,
  ) {}

  test(factor: Fraction | undefined, inquiry: Inquiry): Work<Verdict> {
    return this.stability.test(this.scaling.by(factor), inquiry);
  }

  /** Where the room of the best P falls to 0, by secant steps inside a bracket. Vertices are chosen on the way. */
  *estimate(_: Refutation, upper: number, lower: number): Work<number | undefined> {
    const { stability, scaling, context } = this;
    const { vertices, matrix } = stability;
    const boxes = [rational.zero, rational.one].map((factor) => scaling.by(factor));
    const [inner, outer] = boxes.map((box) => matrix.polytope && spansOf(box, matrix.polytope.parameters));
    if (!vertices || !inner || !outer || !stability.isExact(boxes[1])) return undefined;
    const endsAt = (x: number): number[][] =>
      inner.map((span, k) =>
        (["lo", "hi"] as const).map(
          (end) => rational.approximate(span[end]) + x * rational.approximate(outer[k][end].sub(span[end])),
        ),
      );
    let [lo, hi] = [lower, upper];
    let known: [x: number, room: number][] = [];
    let x = (lo + hi) / 2;
    for (let round = 0; round < 80 && !context.stopped(); round++) {
      const common = yield* vertices.solve(endsAt(x), false);
      if (common.room > NOISE && vertices.separate(endsAt(x), common, common.room - NOISE)) {
        known = [];
        continue;
      }
      [lo, hi] = common.room > NOISE ? [x, hi] : [lo, x];
      // A triangular matrix has the room 0 for every factor beyond its margin, which says nothing of the distance.
      const isTelling = Math.abs(common.room) > 100 * NOISE;
      if (isTelling) known = [...known.slice(-1), [x, common.room]];
      const [[x0, room0] = [], [x1, room1] = []] = known;
      const secant =
        x0 === undefined || x1 === undefined
          ? Number.NaN
          : x1 - ((room1 as number) * (x1 - x0)) / ((room1 as number) - (room0 as number));
      const accuracy = 0.02 * Math.max(context.tolerance, 1e-12) * Math.max(1, x);
      if (Math.abs(secant - x) < accuracy) return secant;
      if (hi - lo < accuracy) break;
      x = isTelling && lo < secant && secant < hi ? secant : (lo + hi) / 2;
    }
    return (lo + hi) / 2;
  }
}
