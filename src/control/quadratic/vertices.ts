// Quadratic stability of a polytope by its vertices. Only those that matter enter the program.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { signTests, vertexTests } from "../../check/control/matrices.ts";
import { type Polytope, pencilOf, type Span } from "../../model/control/polytope.ts";
import type { Square } from "../../model/control/terms.ts";
import type { Context, Work } from "../../model/work.ts";
import { type Dense, dot } from "../../sdp/dense.ts";
import { type Common, commonTo, decay, denseOf, lowest, symmetricLine, type Units } from "./lmi.ts";
import { shortened } from "./proposals.ts";
import type { Served } from "./relaxation.ts";

/** Which parameters are at their upper ends. */
export type Vertex = readonly boolean[];

const MAX_ROUNDS = 60;
const MAX_BLOCKS = 400;
const FRESH_STARTS = 24;
/** Exact tests between two pauses. */
const TESTS_PER_PAUSE = 64;

export class Vertices {
  /** The vertices that have mattered so far. They are kept from one box to the next. */
  readonly chosen: Vertex[];
  /** All the vertices that need an exact test are 2 to this power. */
  readonly bits: number;
  private readonly matrices: Dense[];
  /** For an interval matrix with many parameters: the entry that each one moves, and whether upwards. */
  private readonly places: readonly { readonly at: number; readonly rises: boolean }[] | undefined;
  private seed = 1;

  constructor(
    private readonly polytope: Polytope,
    private readonly context: Context,
  ) {
    const { order, parameters, summands } = polytope;
    this.matrices = summands.map(({ matrix }) => denseOf(matrix));
    const places = parameters.flatMap((_, k) => {
      const [own, ...others] = summands.filter(({ factors }) => factors.includes(k));
      const entries = own.matrix.flat().flatMap((x, at) => (x.n === 0n ? [] : [{ at, rises: x.s > 0n }]));
      return others.length === 0 && own.factors.length === 1 && entries.length === 1 ? entries : [];
    });
    this.places = places.length === parameters.length && places.length > 2 * order - 1 ? places : undefined;
    this.bits = this.places ? 2 * order - 1 : parameters.length;
    this.chosen = [parameters.map(() => false)];
  }

  private products(ends: readonly (readonly number[])[], vertex: Vertex): number[] {
    return this.polytope.summands.map(({ factors }) =>
      factors.reduce((value, k) => value * ends[k][Number(vertex[k])], 1),
    );
  }

  private at(ends: readonly (readonly number[])[], vertex: Vertex, matrices = this.matrices): Dense {
    const sum = new Float64Array(this.polytope.order ** 2);
    for (const [k, factor] of this.products(ends, vertex).entries())
      for (let at = 0; at < sum.length; at++) sum[at] += factor * matrices[k][at];
    return sum;
  }

  /** The best P for the chosen vertices, with the parameters between `ends`. */
  solve(ends: readonly (readonly number[])[], enough = true): Work<Common & { units: Units }> {
    return commonTo(
      this.chosen.map((vertex) => this.at(ends, vertex)),
      this.context,
      enough,
    );
  }

  private choose(vertex: Vertex): boolean {
    const isNew =
      this.chosen.length < MAX_BLOCKS && !this.chosen.some((other) => other.every((end, k) => end === vertex[k]));
    if (isNew) this.chosen.push(vertex);
    return isNew;
  }

  /** Goes from `start` to worse vertices, by turns finding the worst direction and the worst vertex for it. */
  private worstFrom(
    start: Vertex,
    ends: readonly (readonly number[])[],
    decays: Dense[],
  ): { vertex: Vertex; value: number } {
    const { order, summands } = this.polytope;
    const vertex = [...start];
    for (let round = 0; ; round++) {
      const { value, vector } = lowest(this.at(ends, vertex, decays));
      const square = decays[0]?.map((_, at) => vector[at % order] * vector[Math.floor(at / order)]);
      const along = decays.map((matrix) => dot(matrix, square));
      let moved = false;
      for (let k = 0; k < vertex.length && round < 12; k++) {
        let slope = 0;
        for (const [s, { factors }] of summands.entries()) {
          if (factors.includes(k))
            slope += factors.reduce((x, l) => (l === k ? x : x * ends[l][Number(vertex[l])]), along[s]);
        }
        if (slope === 0 || slope < 0 === vertex[k]) continue;
        vertex[k] = slope < 0;
        moved = true;
      }
      if (!moved) return { vertex, value };
    }
  }

  /** Chooses vertices at which the proposal has less than `least` room. False if it finds none. */
  separate(ends: readonly (readonly number[])[], { P, units }: Common & { units: Units }, least: number): boolean {
    const decays = this.matrices.map((A) => decay(units.matrix(A), P));
    const coin = (): boolean => {
      this.seed = (this.seed * 48271) % 0x7fffffff;
      return this.seed > 0x3fffffff;
    };
    const starts = [
      ...this.chosen,
      ...Array.from({ length: Math.min(FRESH_STARTS, 2 ** this.bits) }, () => ends.map(coin)),
    ];
    const found = starts.map((start) => this.worstFrom(start, ends, decays)).filter(({ value }) => value < least);
    return found.filter(({ vertex }) => this.choose(vertex)).length > 0;
  }

  /** A vertex at which P fails in exact arithmetic, or undefined if there is none. */
  private *failing(spans: readonly Span[], P: Square<Fraction>): Work<Vertex | "stopped" | undefined> {
    const { polytope, places, context } = this;
    const n = polytope.order;
    let count = 0;
    for (const [holds, signs] of places ? signTests(pencilOf(polytope, spans), P) : vertexTests(polytope, spans, P)) {
      if (!holds)
        return places?.map(({ at, rises }) => (signs[Math.floor(at / n)] === signs[n + (at % n)]) === rises) ?? signs;
      if (++count % TESTS_PER_PAUSE !== 0) continue;
      if (context.stopped()) return "stopped";
      yield {};
    }
    context.counts.vertices = (context.counts.vertices ?? 0) + count;
    return undefined;
  }

  /** A P that serves every vertex, if `proves`; or else the last program, whose blocks are the chosen vertices. */
  *search(spans: readonly Span[], proves: boolean): Work<Served | (Common & { units: Units })> {
    const ends = spans.map(({ lo, hi }) => [rational.approximate(lo), rational.approximate(hi)]);
    for (let round = 0; ; round++) {
      const common = yield* this.solve(ends);
      if (!(common.room > 0) || round === MAX_ROUNDS || this.context.stopped()) return common;
      if (this.separate(ends, common, common.room / 4)) continue;
      const P = proves ? shortened(common) : undefined;
      if (!P) return common;
      const vertex = yield* this.failing(spans, P);
      if (!vertex) return { P, proof: [symmetricLine("quadratic", P), this.places ? "signs\n" : "vertices\n"] };
      if (vertex === "stopped" || !this.choose(vertex)) return common;
    }
  }
}
