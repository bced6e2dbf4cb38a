import { Integrator, weightedSums } from "../quadrature/integrator.ts";
import type { Calculus, Leaf } from "../terms/calculus.ts";
import { type Points, type Source, spaced } from "../terms/points.ts";
import type { SampleTerm, Term } from "../terms/term.ts";

/** A number in (0.3, 0.7) that depends on the term alone and is in no special relation to the others. */
const generic = (leaf: Leaf): number => 0.5 + 0.2 * Math.sin(1 + 7.3 * leaf.id * leaf.id);

/** Computes the data of a problem, and puts an arbitrary value in place of each leaf. */
export function dataSource(terms: Calculus): Source {
  const integrator = new Integrator(terms);
  const source: Source = {
    sample: (term, points) => new Float64Array(points.size).fill(generic(term)),
    integral(term, points) {
      if (term.live) return new Float64Array(points.size).fill(generic(term));
      const quadrature = integrator.quadrature(term, points, [], source);
      return weightedSums(quadrature, quadrature.points.values(term.body, source), points.size);
    },
  };
  return source;
}

/** A sample, with points that cover where it is taken, the ends of integrals included. */
export interface Use {
  readonly sample: SampleTerm;
  readonly points: Points;
  /** It lies under an integral that is not a fractional derivative. */
  readonly integrated: boolean;
}

export function* usesOf(
  terms: Calculus,
  term: Term,
  points: Points,
  source: Source,
  integrated = false,
): Generator<Use> {
  for (const leaf of terms.leaves(term)) {
    if (leaf.op === "sample") {
      yield { sample: leaf, points, integrated };
      continue;
    }
    const count = points.size > 2000 ? 2 : 9;
    const [from, to] = [points.values(leaf.from, source), points.values(leaf.to, source)];
    const owners = Int32Array.from({ length: points.size * count }, (_, n) => Math.floor(n / count));
    const nodes = new Float64Array(owners.length);
    for (let i = 0; i < points.size; i++) nodes.set(spaced(from[i], to[i], count), i * count);
    yield* usesOf(terms, leaf.body, points.nest(owners, leaf.slot, nodes), source, integrated || !leaf.differentiates);
  }
}
