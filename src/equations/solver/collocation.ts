import type { Work } from "../../model/work.ts";
import type { Condition } from "../analysis/structure.ts";
import { pieceAt } from "../approximation.ts";
import { gaussRule } from "../quadrature/rules.ts";
import { Points } from "../terms/points.ts";
import { type Term, uses } from "../terms/term.ts";
import { counting, Evaluator, type Quadratures } from "./evaluator.ts";
import { Factors } from "./factors.ts";
import type { Linearization, NewtonSystem } from "./newton.ts";
import { Rows } from "./rows.ts";
import type { Session } from "./session.ts";
import { placed, type Space } from "./space.ts";

/** Rows of the discrete system: a term that must vanish at each of some points. */
export interface RowSet {
  readonly term: Term;
  readonly points: Points;
}

/**
 * Gauss nodes, or where errors would not die out on those, the zeros of the Chebyshev polynomial of the third kind.
 * They lean to the right as Radau's nodes do, which damps an error by 1 / (2 size + 1) a piece, but none is an end.
 */
function nodesOf(size: number, leaning: boolean): Float64Array {
  if (!leaning) return gaussRule(size).nodes.map((s) => 2 * s - 1);
  return Float64Array.from({ length: size }, (_, i) => Math.cos(((2 * (size - i) - 1) * Math.PI) / (2 * size + 1)));
}

/** Where a condition is imposed along its own axis: a limit just outside the last piece, which cannot resolve it. */
function placeOf({ fixed, axis, limit }: Condition, { meshes }: Space): number {
  const { breaks } = meshes[axis];
  if (!limit) return fixed[axis] ?? 0;
  const length = breaks[breaks.length - 1];
  const [first, last] =
    breaks.length > 2 ? [breaks[1], breaks[breaks.length - 2]] : [1e-8 * length, (1 - 1e-8) * length];
  return fixed[axis] === 0 ? first : last * (1 - 2 ** -53);
}

/**
 * The rows that belong to the pieces of the first axis from `firstPiece` on. Where two sides meet, the condition on
 * one is imposed at the nodes and that on the other at a point for each coefficient, which fills the corner.
 */
export function rowSetsOf(space: Space, firstPiece = 0): { equations: RowSet[]; conditions: RowSet[] } {
  const { structure, meshes } = space;
  const { terms, directions } = structure;
  const nodes = (axis: number, count: (piece: number) => number) =>
    meshes[axis].sizes.flatMap((_, piece) =>
      axis === 0 && piece < firstPiece
        ? []
        : [...placed(meshes[axis], piece, nodesOf(count(piece), directions[axis].undamped))],
    );
  const plain = meshes.map(({ sizes }, axis) => nodes(axis, (piece) => sizes[piece]));
  // Boundary values that are stepped in time by an equation of second order would grow from piece to piece.
  const byLines = meshes[0].sizes.length > 1 && directions[0].smoothness.some((smoothness) => smoothness > 1);
  const side = (axis: number, at: number[], unknown: number, fixed: Condition["fixed"] = []) =>
    Points.grid(
      meshes.map((_, k) => {
        if (k === axis) return at;
        if (fixed[k] !== undefined) return [fixed[k]];
        return k > axis === byLines ? plain[k] : nodes(k, (piece) => space.sizeOf(unknown, k, piece));
      }),
    );
  const conditions: RowSet[] = structure.conditions
    .filter(({ axis }) => axis > 0 || firstPiece === 0)
    .map((c) => ({ term: c.term, points: side(c.axis, [placeOf(c, space)], c.owner, c.fixed) }));
  const here = meshes.map((_, k) => terms.coordinate(k));
  meshes.forEach(({ breaks }, axis) => {
    const joints = breaks.slice(axis === 0 ? Math.max(firstPiece, 1) : 1, -1);
    // One unit of rounding to the left of a break lies in the piece before it.
    const before = here.with(axis, terms.mul(here[axis], terms.number(1 - 2 ** -53)));
    directions[axis].smoothness.forEach((smoothness, unknown) => {
      for (let order = 0; order < smoothness && joints.length > 0; order++) {
        const orders = meshes.map((_, k) => (k === axis ? order : 0));
        const term = terms.sub(terms.sample(unknown, orders, here), terms.sample(unknown, orders, before));
        conditions.push({ term, points: side(axis, joints, unknown) });
      }
    });
  });
  const grid = Points.grid(plain);
  return { equations: structure.equations.map(({ term }) => ({ term, points: grid })), conditions };
}

export const rowCount = (sets: readonly RowSet[]): number => sets.reduce((count, { points }) => count + points.size, 0);

export function residualOf(sets: readonly RowSet[], evaluator: Evaluator): Float64Array {
  const residual = new Float64Array(rowCount(sets));
  let row = 0;
  for (const { term, points } of sets) {
    residual.set(points.values(term, evaluator), row);
    row += points.size;
  }
  return residual;
}

export function jacobianOf(sets: readonly RowSet[], evaluator: Evaluator, skip = 0): Rows {
  const matrix = new Rows(rowCount(sets));
  let row = 0;
  for (const { term, points } of sets) {
    const weights = new Float64Array(points.size).fill(1);
    evaluator.addGradients(term, points, { matrix, rows: counting(points.size, row), weights, skip });
    row += points.size;
  }
  return matrix;
}

/** For each row, the piece of the first axis that it is imposed in. */
export function piecesOf(sets: readonly RowSet[], { structure: { terms, source }, meshes }: Space): Int32Array {
  const places = sets.flatMap(({ term, points }) => {
    // A condition such as y(1) = 0 has no coordinate of its own.
    const [leaf] = uses(term, 0) ? [] : terms.leaves(term);
    return [...points.values(leaf?.op === "sample" ? leaf.args[0] : terms.coordinate(0), source)];
  });
  return Int32Array.from(places, (t) => pieceAt(meshes[0].breaks, t));
}

/** A system whose first entries are the coefficients of a space. */
export abstract class Discretization {
  readonly space: Space;
  protected readonly session: Session;
  private readonly quadratures: Quadratures = new WeakMap();
  private current?: { readonly coefficients: Float64Array; readonly evaluator: Evaluator };

  constructor(session: Session, space: Space) {
    this.session = session;
    this.space = space;
  }

  /** The evaluator is kept while the coefficients are, so that a Jacobian reuses the values of the residual. */
  protected at(coefficients: Float64Array): Evaluator {
    if (this.current?.coefficients !== coefficients) {
      const evaluator = new Evaluator(this.session, { space: this.space, coefficients }, this.quadratures);
      this.current = { coefficients, evaluator };
    }
    return this.current.evaluator;
  }

  weights(coefficients: Float64Array): Float64Array {
    const weights = new Float64Array(coefficients.length);
    for (const { start, end } of this.space.blocks) {
      let size = 0;
      for (let i = start; i < end; i++) size += Math.abs(coefficients[i]);
      weights.fill(1 / Math.max(size, 1), start, end);
    }
    return weights;
  }
}

/** The equations at the nodes, with the side conditions and the joints. Pieces before `firstPiece` are held fixed. */
export class Collocation extends Discretization implements NewtonSystem {
  readonly sets: readonly RowSet[];
  readonly linear: boolean;
  private readonly skip: number;

  constructor(session: Session, space: Space, firstPiece = 0) {
    super(session, space);
    const { equations, conditions } = rowSetsOf(space, firstPiece);
    this.sets = [...equations, ...conditions];
    this.linear = space.structure.linear;
    this.skip = space.blocks.find(({ pieces }) => pieces[0] === firstPiece)?.start ?? 0;
  }

  residual(coefficients: Float64Array): Float64Array {
    return residualOf(this.sets, this.at(coefficients));
  }

  *linearize(coefficients: Float64Array): Work<Linearization | undefined> {
    const { space, skip } = this;
    const matrix = jacobianOf(this.sets, this.at(coefficients), skip);
    const pivoting = { scales: space.scales().subarray(skip), blockEnds: this.blockEnds(matrix) };
    const factors = yield* this.session.watch(Factors.of(matrix, pivoting));
    if (!(factors.smallestPivot > 0)) return undefined;
    return (residual) => {
      const correction = new Float64Array(space.size);
      correction.set(factors.solve(residual), skip);
      return correction;
    };
  }

  /** The ends of the slabs of the first axis, if the rows split among them into a block lower triangular matrix. */
  private blockEnds(matrix: Rows): number[] | undefined {
    const { space, skip } = this;
    if (!space.structure.causal) return undefined;
    const slabEnds = new Map(space.blocks.map(({ pieces, end }) => [pieces[0], end - skip]));
    const sorted = matrix.end.toSorted();
    return [...slabEnds.values()].filter((end) => end > 0 && sorted[end - 1] <= end);
  }

  piecesOfRows(): Int32Array {
    return piecesOf(this.sets, this.space);
  }
}
