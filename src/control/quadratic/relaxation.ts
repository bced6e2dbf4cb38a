// The 2m + 1 inequalities of Schwenk and Tibken, in the place of 2^m vertices.
import type Fraction from "fraction.js";
import { relaxationHolds } from "../../check/control/matrices.ts";
import type { Pencil } from "../../model/control/polytope.ts";
import type { Square } from "../../model/control/terms.ts";
import type { Context, Proof, Work } from "../../model/work.ts";
import { type Dense, dot, identity, plus } from "../../sdp/dense.ts";
import type { Entry } from "../../sdp/solve.ts";
import {
  decay,
  denseOf,
  entriesOf,
  exactOf,
  type Inequalities,
  mostRoom,
  orderOf,
  symmetricLine,
  Units,
} from "./lmi.ts";
import { shortened } from "./proposals.ts";

/** The largest programs that are tried: unknowns, and the order of a block. */
const [MAX_UNKNOWNS, MAX_BLOCK] = [1500, 420];

/** A P that is proved to serve, and its certificate lines. */
export interface Served {
  readonly P: Square<Fraction>;
  readonly proof: Proof;
}

interface Program extends Inequalities {
  /** A matrix above both signs of each deviation's decay. */
  bounds(P: Dense, further: Float64Array): Dense[];
}

/** u and v of equal length with A = u v^T, if A has rank one. */
function factorsOf(A: Dense): { u: number[]; v: number[] } | undefined {
  const n = orderOf(A);
  const at = A.reduce((best, x, k) => (Math.abs(x) > Math.abs(A[best]) ? k : best), 0);
  const u = Array.from({ length: n }, (_, i) => A[i * n + (at % n)]);
  const v = Array.from({ length: n }, (_, j) => A[at - (at % n) + j] / A[at]);
  if (!A.every((x, k) => Math.abs(x - u[Math.floor(k / n)] * v[k % n]) <= 1e-15 * Math.abs(A[at]))) return undefined;
  const scale = Math.sqrt(Math.sqrt(dot(v, v) / dot(u, u)));
  return { u: u.map((x) => x * scale), v: v.map((x) => x / scale) };
}

const outer = (x: readonly number[]): Dense => Float64Array.from(x.flatMap((a) => x.map((b) => a * b)));

/** The paper's program: each bound is an unknown matrix. */
function general(centre: Dense, deviations: readonly Dense[]): Program {
  const n = orderOf(centre);
  const places = entriesOf(
    centre.map(() => 1),
    0,
    1,
  );
  return {
    sizes: new Array(2 * deviations.length + 1).fill(n),
    strict: 1,
    blocks: (P) => [
      ...entriesOf(decay(centre, P), 0, 1),
      ...deviations.flatMap((A, k) => [
        ...entriesOf(decay(A, P), 2 * k + 1, 1),
        ...entriesOf(decay(A, P), 2 * k + 2, -1),
      ]),
    ],
    further: deviations.flatMap((_, k) =>
      places.map((place) => [
        { ...place, value: -1 },
        { ...place, block: 2 * k + 1 },
        { ...place, block: 2 * k + 2 },
      ]),
    ),
    bounds: (_, further) =>
      deviations.map((_, k) => {
        const bound = identity(n, 0);
        for (const [e, { row, column }] of places.entries())
          bound[row * n + column] = bound[column * n + row] = further[k * places.length + e];
        return bound;
      }),
  };
}

/**
 * The same program where each deviation is u v^T. The least bounds are then l v v^T + (Pu)(Pu)^T / l, with one
 * unknown l, and a Schur complement makes their sum linear.
 */
function ofRankOne(centre: Dense, factors: readonly { u: number[]; v: number[] }[]): Program {
  const n = orderOf(centre);
  const times = (P: Dense, u: number[]): number[] => u.map((_, i) => dot(P.subarray(i * n, i * n + n), u));
  const border = (P: Dense): Entry[] =>
    factors.flatMap(({ u }, k) =>
      times(P, u).flatMap((value, column) => (value === 0 ? [] : [{ block: 0, row: n + k, column, value }])),
    );
  return {
    sizes: [n + factors.length],
    strict: 1,
    blocks: (P) => [...entriesOf(decay(centre, P), 0, 1), ...border(P)],
    further: factors.map(({ v }, k) => [
      ...entriesOf(outer(v), 0, -1),
      { block: 0, row: n + k, column: n + k, value: 1 },
    ]),
    bounds: (P, further) =>
      factors.map(({ u, v }, k) =>
        plus(
          outer(v).map((x) => x * further[k]),
          1 / further[k],
          outer(times(P, u)),
        ),
      ),
  };
}

/** Undefined if the relaxation fails, which shows nothing. */
export function* relax(pencil: Pencil, context: Context): Work<Served | undefined> {
  const matrices = [pencil.centre, ...pencil.deviations].map(denseOf);
  const units = new Units(matrices);
  const [centre, ...deviations] = matrices.map((A) => units.matrix(A));
  const n = orderOf(centre);
  const factors = deviations.map(factorsOf);
  const isSimple = factors.every((pair) => pair !== undefined) && n + factors.length <= MAX_BLOCK;
  if (((isSimple ? 1 : deviations.length + 1) * n * (n + 1)) / 2 > MAX_UNKNOWNS) return undefined;
  const program = isSimple ? ofRankOne(centre, factors) : general(centre, deviations);
  const { room, P: found, further } = yield* mostRoom(n, program, context);
  const P = shortened({ room: room / (deviations.length + 1), P: found, units });
  if (!P) return undefined;
  // Half of the room is shared out among the bounds, to cover their rounding and that of P.
  const spare = identity(n, room / (2 * deviations.length));
  const floats = program
    .bounds(found, further)
    .map((bound) => units.form(plus(bound, 1, spare)).map((x) => x * units.rate));
  if (!floats.every((matrix) => matrix.every(Number.isFinite))) return undefined;
  const bounds = floats.map(exactOf);
  if (!relaxationHolds(pencil, P, bounds)) return undefined;
  return {
    P,
    proof: [symmetricLine("quadratic", P), "relaxed\n", bounds.map((bound) => symmetricLine("bound", bound))],
  };
}
