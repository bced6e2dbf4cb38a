import { type Quadrature, weightedSums } from "../quadrature/integrator.ts";
import type { Leaf } from "../terms/calculus.ts";
import { combine, gather, type Points, type Source } from "../terms/points.ts";
import type { IntegralTerm, SampleTerm, Term } from "../terms/term.ts";
import { Rows } from "./rows.ts";
import { type Destination, Sampler } from "./sampler.ts";
import type { Session } from "./session.ts";
import type { Functions } from "./space.ts";

/** The rules chosen so far in one space, so that they stay the same from one Newton step to the next. */
export type Quadratures = WeakMap<Points, Map<Term, Quadrature>>;

export const counting = (size: number, from = 0): Int32Array => new Int32Array(size).map((_, i) => from + i);

/** Terms and their derivatives by the coefficients, at given functions. */
export class Evaluator implements Source {
  private readonly session: Session;
  private readonly functions: Functions;
  private readonly quadratures: Quadratures;

  constructor(session: Session, functions: Functions, quadratures: Quadratures = new WeakMap()) {
    this.session = session;
    this.functions = functions;
    this.quadratures = quadratures;
  }

  sample(term: SampleTerm, points: Points): Float64Array {
    return this.sampler(term, points).values(this.functions.coefficients);
  }

  integral(term: IntegralTerm, points: Points): Float64Array {
    const quadrature = this.quadrature(term, points);
    return weightedSums(quadrature, quadrature.points.values(term.body, this), points.size);
  }

  private sampler(term: SampleTerm, points: Points): Sampler {
    if (points.size > 1000) this.session.check();
    const args = term.args.map((arg) => points.values(arg, this));
    return new Sampler(this.functions.space, term, args);
  }

  private quadrature(term: IntegralTerm, points: Points): Quadrature {
    const known = this.quadratures.get(points) ?? new Map<Term, Quadrature>();
    let quadrature = known.get(term);
    if (quadrature === undefined) {
      this.session.check();
      quadrature = this.session.integrator.quadrature(term, points, this.functions.space.meshes, this);
      if (term.live) this.quadratures.set(points, known.set(term, quadrature));
    }
    return quadrature;
  }

  private scaled(weights: Float64Array, term: Term, points: Points): Float64Array {
    if (term === this.session.structure.terms.one) return weights;
    return combine("mul", weights, term.op === "number" ? Float64Array.of(term.value) : points.values(term, this));
  }

  /** Adds the gradient of a term at each point to its destination. */
  addGradients(term: Term, points: Points, destination: Destination): void {
    const { terms } = this.session.structure;
    for (const leaf of terms.leaves(term)) {
      const weights = this.scaled(destination.weights, terms.partial(term, leaf), points);
      if (leaf.op === "sample") this.sampler(leaf, points).addGradients({ ...destination, weights });
      else {
        const { points: inner, owners, weights: rule } = this.quadrature(leaf, points);
        const rows = new Int32Array(owners.length);
        for (let i = 0; i < rows.length; i++) rows[i] = destination.rows[owners[i]];
        this.addGradients(leaf.body, inner, {
          ...destination,
          rows,
          weights: combine("mul", rule, gather(weights, owners)),
        });
      }
    }
  }

  /** A row for each point, with the gradient of the term there. */
  gradients(term: Term, points: Points): Rows {
    const matrix = new Rows(points.size);
    this.addGradients(term, points, {
      matrix,
      rows: counting(points.size),
      weights: new Float64Array(points.size).fill(1),
      skip: 0,
    });
    return matrix;
  }

  /** Adds the Hessian of the sum over the points of `weights` times a term. */
  addHessian(term: Term, points: Points, weights: Float64Array, hessian: Rows): void {
    const { terms } = this.session.structure;
    const known = new Map<Leaf, Rows>();
    const gradientsOf = (leaf: Leaf) =>
      known.get(leaf) ?? (known.set(leaf, this.gradients(leaf, points)).get(leaf) as Rows);
    for (const leaf of terms.leaves(term)) {
      const slope = terms.partial(term, leaf);
      for (const other of terms.leaves(slope)) {
        const bends = this.scaled(weights, terms.partial(slope, other), points);
        const [left, right] = [gradientsOf(leaf), gradientsOf(other)];
        for (let i = 0; i < points.size; i++) {
          const run = left.run(i);
          for (let j = 0; j < run.length; j++) hessian.addRow(left.first[i] + j, bends[i] * run[j], right, i);
          if (run.length > 100) this.session.check();
        }
      }
      if (leaf.op === "sample" || terms.degree(leaf.body, 2) <= 1) continue;
      const { points: inner, owners, weights: rule } = this.quadrature(leaf, points);
      this.addHessian(
        leaf.body,
        inner,
        combine("mul", rule, gather(this.scaled(weights, slope, points), owners)),
        hessian,
      );
    }
  }
}
