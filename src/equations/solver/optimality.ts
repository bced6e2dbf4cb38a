import type { Work } from "../../model/work.ts";
import { integralsOf } from "../analysis/statement.ts";
import { gaussRule, legendreBasis } from "../quadrature/rules.ts";
import { gather, largest, Points } from "../terms/points.ts";
import type { Term } from "../terms/term.ts";
import { Discretization, jacobianOf, piecesOf, type RowSet, residualOf, rowCount, rowSetsOf } from "./collocation.ts";
import { counting } from "./evaluator.ts";
import { Factors } from "./factors.ts";
import type { Linearization, NewtonSystem } from "./newton.ts";
import { Rows } from "./rows.ts";
import type { Session } from "./session.ts";
import { type Functions, product, type Space } from "./space.ts";

/** The power that draws quadrature nodes towards the left end of a piece. */
const CLUSTERING = 4;

/**
 * Points, and weights that take values there to moments against the Legendre polynomials of each piece. A fractional
 * derivative of a basis function has a branch point where its piece starts. At collocation nodes an optimiser would
 * exploit that; in moments that are integrated accurately it cannot.
 */
function moments({ meshes: [{ breaks, sizes }], structure }: Space): { nodes: number[]; tests: Rows } {
  const tests = new Rows(sizes.reduce((a, b) => a + b));
  const power = structure.local ? 1 : CLUSTERING;
  const nodes: number[] = [];
  let row = 0;
  sizes.forEach((size, piece) => {
    const rule = gaussRule(structure.local ? size : 2 * size + 10);
    const basis = new Float64Array(size);
    const from = breaks[piece];
    rule.nodes.forEach((s, i) => {
      const share = s ** power;
      legendreBasis(basis, size, 2 * share - 1);
      for (let k = 0; k < size; k++) tests.add(row + k, nodes.length, (basis[k] * rule.weights[i] * power * share) / s);
      nodes.push(Math.max(from + (breaks[piece + 1] - from) * share, from * (1 + 2 ** -51)));
    });
    row += size;
  });
  return { nodes, tests };
}

/**
 * The first-order conditions for a minimum of the objective under the discrete equations. The state itself is
 * expanded and the operators are applied to it, so nothing assumes that an integral undoes a derivative.
 */
export class Optimality extends Discretization implements NewtonSystem {
  readonly linear: boolean;
  /** The number of coefficients and multipliers. */
  private readonly size: number;
  private readonly objective: RowSet;
  private readonly sets: readonly RowSet[];
  /** Each constraint as a combination of the rows of `sets`. */
  private readonly constraints: Rows;
  /** For each coefficient, the share of the domain that its cell takes. */
  private readonly masses: Float64Array;
  /** The share of its whole order of smoothness that a state has next to the left end. */
  private readonly regularity: number;
  private last?: { readonly x: Float64Array; readonly jacobian: Rows };

  constructor(session: Session, space: Space, objective: Term) {
    super(session, space);
    const { meshes, structure } = space;
    const { terms, spans } = structure;
    const { equations, conditions } = rowSetsOf(space);
    const { nodes, tests } = meshes.length === 1 ? moments(space) : { nodes: [], tests: new Rows(0) };
    const grid = Points.grid([nodes]);
    this.objective = { term: objective, points: Points.grid(meshes.map(() => [0])) };
    this.sets = [...equations.map((set) => (meshes.length === 1 ? { ...set, points: grid } : set)), ...conditions];
    this.linear = terms.degree(objective) <= 2 && this.sets.every(({ term }) => terms.degree(term) <= 1);
    this.constraints = new Rows(rowCount(equations) + rowCount(conditions));
    this.size = space.size + this.constraints.count;
    const tested = equations.length * tests.count;
    for (let row = 0; row < tested; row++) {
      const test = row % tests.count;
      const first = Math.floor(row / tests.count) * nodes.length + tests.first[test];
      this.constraints.reserve(row, first, first + tests.run(test).length).set(tests.run(test));
    }
    for (let row = tested; row < this.constraints.count; row++) {
      this.constraints.add(row, row - tested + equations.length * nodes.length, 1);
    }
    const corner = Points.grid(meshes.map(() => [0]));
    const lost = integralsOf(structure.equations).map(({ order, differentiates }) =>
      order && differentiates ? corner.values(order, structure.source)[0] : 0,
    );
    this.regularity =
      1 - Math.max(0, ...lost.filter(Number.isFinite)) / Math.max(1, ...structure.directions[0].smoothness);
    this.masses = new Float64Array(space.size);
    for (const { pieces, start, end } of space.blocks) {
      const shares = pieces.map((p, k) => (meshes[k].breaks[p + 1] - meshes[k].breaks[p]) / spans[k].length);
      this.masses.fill(product(shares), start, end);
    }
  }

  /** The coefficients of `near`. On the same pieces its multipliers carry over too, since they belong to moments. */
  startFrom(near: Functions): Float64Array {
    const { space } = this;
    const x = new Float64Array(this.size);
    x.set(space.adopt(near).coefficients);
    const [old, { sizes }] = [near.space.meshes[0].sizes, space.meshes[0]];
    if (space.meshes.length > 1 || old.length !== sizes.length || near.coefficients.length === near.space.size)
      return x;
    let [from, to] = [near.space.size, space.size];
    for (let n = 0; n < space.structure.equations.length * sizes.length; n++) {
      const piece = n % sizes.length;
      x.set(near.coefficients.subarray(from, from + Math.min(old[piece], sizes[piece])), to);
      [from, to] = [from + old[piece], to + sizes[piece]];
    }
    x.set(near.coefficients.subarray(from), to);
    return x;
  }

  /** The multipliers matter to the Hessian, unless the constraints are linear. */
  override weights(x: Float64Array): Float64Array {
    const { size } = this.space;
    return super.weights(x).fill(this.linear ? 0 : 1e-3 / Math.max(1, largest(x.subarray(size))), size);
  }

  value(x: Float64Array): number {
    return residualOf([this.objective], this.at(x))[0];
  }

  /** For each coefficient and each constraint, its piece of the first axis. */
  piecesOfRows(): Int32Array {
    const { space, constraints } = this;
    const pieces = new Int32Array(this.size);
    for (const block of space.blocks) pieces.fill(block.pieces[0], block.start, block.end);
    const ofPoints = piecesOf(this.sets, space);
    pieces.set(
      constraints.first.map((point) => ofPoints[point]),
      space.size,
    );
    return pieces;
  }

  /** The multipliers, spread over the points of each set, and 1 for the objective. */
  private lagrangian(x: Float64Array): [RowSet, Float64Array][] {
    const spread = this.constraints.combination(x.subarray(this.space.size), rowCount(this.sets));
    let end = 0;
    const parts = this.sets.map((set): [RowSet, Float64Array] => {
      end += set.points.size;
      return [set, spread.subarray(end - set.points.size, end)];
    });
    return [[this.objective, Float64Array.of(1)], ...parts];
  }

  /** The gradients of the constraints, which are kept if they are constant. */
  private jacobian(x: Float64Array): Rows {
    if (this.last === undefined || (this.last.x !== x && !this.linear)) {
      this.last = { x, jacobian: this.constraints.times(jacobianOf(this.sets, this.at(x))) };
    }
    return this.last.jacobian;
  }

  residual(x: Float64Array): Float64Array {
    const { constraints, space, objective } = this;
    const evaluator = this.at(x);
    const values = residualOf(this.sets, evaluator);
    const residual = this.jacobian(x).combination(x.subarray(space.size), this.size);
    const gradient = evaluator.gradients(objective.term, objective.points);
    for (const [k, slope] of gradient.run(0).entries()) residual[gradient.first[0] + k] += slope;
    for (let row = 0; row < constraints.count; row++) {
      residual[space.size + row] = constraints
        .run(row)
        .reduce((sum, weight, k) => sum + weight * values[constraints.first[row] + k], 0);
    }
    return residual;
  }

  *linearize(x: Float64Array): Work<Linearization | undefined> {
    const { space, masses, size } = this;
    const hessian = new Rows(space.size);
    for (const [{ term, points }, weights] of this.lagrangian(x)) this.at(x).addHessian(term, points, weights, hessian);
    const jacobian = this.jacobian(x);
    // With each multiplier next to the coefficients of its piece, ordinary dynamics give a banded matrix.
    const pieces = this.piecesOfRows();
    const order = counting(size).sort((i, j) => pieces[i] - pieces[j] || i - j);
    const places = new Int32Array(size);
    for (const [place, index] of order.entries()) places[index] = place;
    const matrix = new Rows(size);
    for (let i = 0; !space.structure.local && i < size; i++) matrix.reserve(i, 0, size);
    const scales = new Float64Array(size);
    scales.set(space.scales().map((scale) => scale ** this.regularity));
    for (let i = 0; i < size; i++) {
      const [source, row] = i < space.size ? [hessian, i] : [jacobian, i - space.size];
      const run = source.run(row);
      // A multiplier is expected to balance the objective's pull on the coefficient that its constraint holds most.
      let strongest = 0;
      for (let k = 0, column = source.first[row]; k < run.length; k++, column++) {
        if (run[k] === 0) continue;
        matrix.add(places[i], places[column], run[k]);
        if (source === jacobian) matrix.add(places[column], places[i], run[k]);
        strongest = Math.max(strongest, (Math.abs(run[k]) * scales[column]) / masses[column]);
      }
      if (source === jacobian) scales[i] = strongest > 0 ? 1 / strongest : 1;
    }
    const factors = yield* this.session.watch(Factors.of(matrix, { scales: gather(scales, order) }));
    return factors.smallestPivot > 0 ? (residual) => gather(factors.solve(gather(residual, order)), places) : undefined;
  }

  /**
   * Whether the objective curves upwards along the constraints, in the directions of the low coefficients. There the
   * inverse of the system is the inverse of the reduced Hessian, so it must have no negative pivot.
   */
  curvesUpwards(inverse: Linearization): boolean {
    const ranked = this.space.blocks.flatMap(({ start, end }) =>
      Array.from({ length: end - start }, (_, degree) => ({
        index: start + degree,
        rank: (degree + 1) / this.masses[start],
      })),
    );
    const chosen = ranked
      .sort((a, b) => a.rank - b.rank)
      .slice(0, this.size > 400 ? 8 : 32)
      .map(({ index }) => index);
    const form = chosen.map((index) => {
      const column = inverse(new Float64Array(this.size).fill(1, index, index + 1));
      return chosen.map((i) => column[i]);
    });
    const shift = 1e-8 * Math.max(...form.map((row, k) => Math.abs(row[k]))) + 1e-12;
    return form.every((row, k) => {
      const pivot = row[k] + shift;
      for (const below of form.slice(k + 1)) {
        for (let j = k + 1; j < row.length; j++) below[j] -= (below[k] / pivot) * row[j];
      }
      return pivot > 0;
    });
  }
}
