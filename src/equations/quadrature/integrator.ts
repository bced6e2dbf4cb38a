import { pieceAt } from "../approximation.ts";
import type { Calculus } from "../terms/calculus.ts";
import { largest, type Points, type Source, spaced } from "../terms/points.ts";
import { type IntegralTerm, parts, type Term, uses, within } from "../terms/term.ts";
import { Panels } from "./panels.ts";
import { affineForm, type Singularities, singularitiesOf, zerosOf } from "./singularities.ts";

/** The pieces of one axis, and the number of collocation nodes in each. */
export interface Mesh {
  readonly breaks: readonly number[];
  readonly sizes: readonly number[];
}

/** An integral at many points: node i of `points` adds `weights[i]` times the body to the value at `owners[i]`. */
export interface Quadrature {
  readonly points: Points;
  readonly owners: Int32Array;
  readonly weights: Float64Array;
}

/** A discretisation would take more memory than a solve may use. */
export class TooLarge extends Error {}

/** The most values kept for one integral: one for each node and each term of its integrand. */
const MAX_VALUES = 36_000_000;
const MAX_DENSITY = 64;
const DATA_DEGREE = 28;

export function weightedSums({ owners, weights }: Quadrature, values: Float64Array, size: number): Float64Array {
  const sums = new Float64Array(size);
  for (let i = 0; i < owners.length; i++) if (weights[i] !== 0) sums[owners[i]] += weights[i] * values[i];
  return sums;
}

/** Chooses quadrature rules from the form of an integrand and from the pieces of the unknowns in it. */
export class Integrator {
  private readonly terms: Calculus;
  private readonly singularities = new Map<Term, Singularities>();
  /** Into how many equal parts each integral is cut, on top of the cuts that its form asks for. */
  private readonly densities = new Map<Term, number>();

  private readonly doubts = new Map<Term, number>();
  private readonly everyMode: boolean;

  /** An optimiser exploits any error, so it needs rules that are right for `everyMode`, and for its square. */
  constructor(terms: Calculus, everyMode = false) {
    this.terms = terms;
    this.everyMode = everyMode;
  }

  /** The largest error that an integral still showed at the finest rule allowed, when it was last computed. */
  get doubt(): number {
    return Math.max(0, ...this.doubts.values());
  }

  /** A rule that is dense enough for the integrand as `source` gives it, judged at a few of the points. */
  quadrature(term: IntegralTerm, points: Points, meshes: readonly Mesh[], source: Source): Quadrature {
    let density = this.densities.get(term) ?? 1;
    // A rule for a polynomial piece is exact, and one for the weight alone is chosen by its form.
    if (term.body.op !== "sample" || term.body.args.some((arg) => arg.op !== "coordinate")) {
      const few = points.select(Int32Array.from(spaced(0, points.size - 1, Math.min(points.size, 4)), Math.round));
      const integrate = (parts: number) => {
        const rule = this.build(term, few, meshes, source, parts);
        const values = rule.points.values(term.body, source);
        const magnitudes = weightedSums(
          { ...rule, weights: rule.weights.map(Math.abs) },
          values.map(Math.abs),
          few.size,
        );
        return { sums: weightedSums(rule, values, few.size), magnitude: largest(magnitudes) };
      };
      const [from, to] = [few.values(term.from, source), few.values(term.to, source)];
      const length = largest(to.map((end, i) => end - from[i]));
      for (let coarse = integrate(density); ; density *= 2) {
        const { sums, magnitude } = integrate(2 * density + 1);
        const error = largest(sums.map((sum, i) => sum - coarse.sums[i]));
        // The square of a difference that cancels has a rounding error of the size of that difference.
        const rounding = 2e-14 * density * magnitude + 1e-15 * Math.sqrt(magnitude * length);
        this.doubts.set(term, error > rounding ? error / Math.max(magnitude, 1) : 0);
        if (!(error > rounding) || density >= MAX_DENSITY) break;
        coarse = integrate(2 * density);
      }
      if (!term.live) this.densities.set(term, density);
    }
    return this.build(term, points, meshes, source, density);
  }

  private build(
    term: IntegralTerm,
    points: Points,
    meshes: readonly Mesh[],
    source: Source,
    density: number,
  ): Quadrature {
    const { terms } = this;
    const { body, slot } = term;
    const singularities = this.singularities.get(term) ?? singularitiesOf(terms, [body], slot);
    this.singularities.set(term, singularities);
    const [from, to] = [points.values(term.from, source), points.values(term.to, source)];
    const orders = term.order && points.values(term.order, source);
    const [kinks, branches] = [singularities.kinks, singularities.branches].map((factors) =>
      factors.map((factor) => zerosOf(terms, factor, slot, points, [from, to], source)),
    );
    const paths = argumentsOf(term).map(({ axis, arg }) => ({
      mesh: meshes[axis],
      line: arg.free >> (slot + 1) === 0 ? affineForm(terms, arg, slot, points, source) : undefined,
    }));
    const panels = new Panels(singularities.exponent, this.everyMode);
    const ends: number[] = [];
    const mostNodes = MAX_VALUES / (within([body], (part) => (uses(part, slot) ? parts(part) : [])).size + 6);
    for (let i = 0; i < points.size; i++) {
      const cuts = kinks.flatMap((zeros) => zeros[i]);
      for (let k = 1; k < density; k++) cuts.push(from[i] + ((to[i] - from[i]) * k) / density);
      for (const { mesh, line } of paths) {
        for (let k = 1; line && k < mesh.sizes.length; k++) cuts.push((mesh.breaks[k] - line.start[i]) / line.slope[i]);
      }
      const degreeAt = (s: number) => {
        let degree = paths.length === 0 ? DATA_DEGREE : 0;
        for (const { mesh, line } of paths) {
          const { sizes } = mesh;
          const size = line ? sizes[pieceAt(mesh.breaks, line.start[i] + line.slope[i] * s)] : Math.max(...sizes);
          degree = Math.max(
            degree,
            body.op === "sample" ? size + 2 : Math.ceil((this.everyMode ? 2 : 1.3) * size) + 14,
          );
        }
        return degree;
      };
      const singular = branches.flatMap((zeros) => zeros[i]);
      panels.add({ from: from[i], to: to[i], order: orders && Math.max(orders[i], 0), cuts, singular, degreeAt });
      if (panels.count > mostNodes) throw new TooLarge();
      ends.push(panels.count);
    }
    const owners = new Int32Array(panels.count);
    for (let i = 1; i < ends.length; i++) owners.fill(i, ends[i - 1], ends[i]);
    const inner = points.nest(owners, slot, panels.nodes.slice(0, panels.count));
    for (const factor of singularities.branches) this.sharpen(factor, slot, inner, panels, source);
    return { points: inner, owners, weights: panels.weights.slice(0, panels.count) };
  }

  /** Next to its zero a factor such as x - s cancels to nothing, so there it is replaced by its Taylor series. */
  private sharpen(factor: Term, slot: number, points: Points, { nodes, offsets }: Panels, source: Source): void {
    if (factor.op === "coordinate") return;
    const [values, slopes, bends] = [0, 1, 2].map((n) => points.values(this.terms.derivative(factor, slot, n), source));
    for (let i = 0; i < values.length; i++) {
      const offset = offsets[i];
      const series = offset * (slopes[i] - (offset * bends[i]) / 2);
      const rounding = 2 ** -47 * Math.abs(slopes[i] * nodes[i]);
      const trusted = bends[i] === 0 || Math.abs(offset) < 1e-5 * Math.abs(nodes[i]);
      if (trusted && Math.abs(values[i] - series) <= rounding) values[i] = series;
    }
  }
}

/** The arguments of unknowns that move with the variable of an integral. */
function argumentsOf({ body, slot }: IntegralTerm): { readonly axis: number; readonly arg: Term }[] {
  const found = new Map<string, { axis: number; arg: Term }>();
  for (const term of within([body], (part) => (part.live && uses(part, slot) ? parts(part) : []))) {
    if (term.op !== "sample") continue;
    term.args.forEach((arg, axis) => {
      if (uses(arg, slot)) found.set(`${axis} ${arg.id}`, { axis, arg });
    });
  }
  return [...found.values()];
}
