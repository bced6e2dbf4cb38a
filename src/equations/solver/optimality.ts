import type { Work } from "../../model/work.ts";
import { integralsOf } from "../analysis/structure.ts";
import { gaussRule, legendreBasis } from "../quadrature/rules.ts";
import { Points } from "../terms/points.ts";
import type { Term } from "../terms/term.ts";
import { Discretization, jacobianOf, type RowSet, residualOf, rowCount, rowSetsOf } from "./collocation.ts";
import { Factors } from "./factors.ts";
import type { Linearization, NewtonSystem } from "./newton.ts";
import { Rows } from "./rows.ts";
import type { Session } from "./session.ts";
import type { Space } from "./space.ts";

/** The power that draws quadrature nodes towards the left end of a piece. */
const CLUSTERING = 4;

/**
 * Points, and weights that take values there to moments against the Legendre polynomials of each piece. A fractional
 * derivative of a basis function has a branch point where its piece starts. At collocation nodes an optimiser would
 * exploit that; in moments that are integrated accurately it cannot.
 */
function moments({ meshes: [{ breaks, sizes }] }: Space): { nodes: number[]; tests: Rows } {
  const tests = new Rows(sizes.reduce((a, b) => a + b));
  const nodes: number[] = [];
  let row = 0;
  sizes.forEach((size, piece) => {
    const rule = gaussRule(2 * size + 12);
    const basis = new Float64Array(size);
    rule.nodes.forEach((s, i) => {
      const share = s ** CLUSTERING;
      const from = breaks[piece];
      legendreBasis(basis, size, 2 * share - 1);
      for (let k = 0; k < size; k++)
        tests.add(row + k, nodes.length, (basis[k] * rule.weights[i] * CLUSTERING * share) / s);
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
  readonly linear = false;
  /** The number of coefficients and multipliers. */
  readonly size: number;
  /** The objective gains `pull` / 2 times the square of the distance from `anchor`, which makes it convex. */
  proximal?: { readonly pull: number; readonly anchor: Float64Array };
  private readonly objective: RowSet;
  private readonly sets: readonly RowSet[];
  /** Each constraint as a combination of the rows of `sets`. */
  private readonly constraints: Rows;

  constructor(session: Session, space: Space, objective: Term) {
    super(session, space);
    const { equations, conditions } = rowSetsOf(space);
    const projected = space.meshes.length === 1 && integralsOf(space.structure.equations).length > 0;
    const { nodes, tests } = projected ? moments(space) : { nodes: [], tests: new Rows(0) };
    const grid = Points.grid([nodes]);
    this.objective = { term: objective, points: Points.grid(space.meshes.map(() => [0])) };
    this.sets = [...equations.map((set) => (projected ? { ...set, points: grid } : set)), ...conditions];
    this.constraints = new Rows(rowCount(equations) + rowCount(conditions));
    this.size = space.size + this.constraints.count;
    const tested = equations.length * tests.count;
    for (let row = 0; row < this.constraints.count; row++) {
      if (row >= tested) this.constraints.add(row, row - tested + equations.length * nodes.length, 1);
      else {
        const [first, test] = [Math.floor(row / tests.count) * nodes.length, row % tests.count];
        for (const [k, weight] of tests.run(test).entries())
          this.constraints.add(row, first + tests.first[test] + k, weight);
      }
    }
  }

  value(x: Float64Array): number {
    return residualOf([this.objective], this.at(x))[0];
  }

  /** The multipliers, spread over the points of each set, and 1 for the objective. */
  private lagrangian(x: Float64Array): [RowSet, Float64Array][] {
    const { constraints } = this;
    const spread = new Float64Array(rowCount(this.sets));
    for (let row = 0; row < constraints.count; row++) {
      for (const [k, weight] of constraints.run(row).entries())
        spread[constraints.first[row] + k] += weight * x[this.space.size + row];
    }
    let end = 0;
    const parts = this.sets.map((set): [RowSet, Float64Array] => {
      end += set.points.size;
      return [set, spread.subarray(end - set.points.size, end)];
    });
    return [[this.objective, Float64Array.of(1)], ...parts];
  }

  residual(x: Float64Array): Float64Array {
    const { constraints, space, proximal } = this;
    const evaluator = this.at(x);
    const gradient = new Rows(1);
    gradient.reserve(0, 0, this.size);
    for (const [{ term, points }, weights] of this.lagrangian(x)) {
      evaluator.addGradients(term, points, { matrix: gradient, rows: new Int32Array(points.size), weights, skip: 0 });
    }
    const residual = gradient.run(0);
    const values = residualOf(this.sets, evaluator);
    for (let row = 0; row < constraints.count; row++) {
      residual[space.size + row] = constraints
        .run(row)
        .reduce((sum, weight, k) => sum + weight * values[constraints.first[row] + k], 0);
    }
    if (proximal)
      for (const [i, mass] of this.masses().entries())
        residual[i] += proximal.pull * mass * (x[i] - proximal.anchor[i]);
    return residual;
  }

  /** For each coefficient, the share of the domain that its cell takes. */
  private masses(): Float64Array {
    const { blocks, meshes, size, structure } = this.space;
    const masses = new Float64Array(size);
    for (const { pieces, start, end } of blocks) {
      const shares = pieces.map((p, k) => (meshes[k].breaks[p + 1] - meshes[k].breaks[p]) / structure.spans[k].length);
      masses.fill(
        shares.reduce((a, b) => a * b),
        start,
        end,
      );
    }
    return masses;
  }

  *linearize(x: Float64Array): Work<Linearization | undefined> {
    const { constraints, space, proximal } = this;
    const evaluator = this.at(x);
    const matrix = new Rows(this.size);
    for (const [{ term, points }, weights] of this.lagrangian(x)) evaluator.addHessian(term, points, weights, matrix);
    const masses = this.masses();
    if (proximal) for (const [i, mass] of masses.entries()) matrix.add(i, i, proximal.pull * mass);
    const jacobian = jacobianOf(this.sets, evaluator);
    const scales = new Float64Array(this.size);
    scales.set(space.scales());
    for (let i = 0; i < space.size; i++) matrix.reserve(i, 0, this.size);
    for (let row = space.size; row < this.size; row++) {
      const first = constraints.first[row - space.size];
      for (const [k, weight] of constraints.run(row - space.size).entries())
        matrix.addRow(row, weight, jacobian, first + k);
      // A multiplier is expected to balance the objective's pull on the coefficients that its constraint holds most.
      let strongest = 0;
      for (const [k, entry] of matrix.run(row).entries()) {
        const column = matrix.first[row] + k;
        matrix.data[column][row] = entry;
        strongest = Math.max(strongest, (Math.abs(entry) * scales[column]) / masses[column]);
      }
      scales[row] = strongest > 0 ? 1 / strongest : 1;
    }
    const factors = yield* this.session.watch(Factors.of(matrix, { scales }));
    return factors.smallestPivot > 0 ? (residual) => factors.solve(residual) : undefined;
  }

  /**
   * Whether the objective curves upwards along the constraints, in the directions of the low coefficients. There the
   * inverse of the system is the inverse of the reduced Hessian, so it must have no negative pivot.
   */
  curvesUpwards(inverse: Linearization): boolean {
    const masses = this.masses();
    const ranked = this.space.blocks.flatMap(({ start, end }) =>
      Array.from({ length: end - start }, (_, degree) => ({
        index: start + degree,
        rank: (degree + 1) / masses[start],
      })),
    );
    const chosen = ranked
      .sort((a, b) => a.rank - b.rank)
      .slice(0, 32)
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
