import { singularitiesOf, zerosOf } from "../quadrature/singularities.ts";
import { Points } from "../terms/points.ts";
import { type Term, uses } from "../terms/term.ts";
import { integralsOf, type Relation, type Statement, slackOf } from "./statement.ts";

export interface RoughPoints {
  /** The inner points of an axis at which the solution may have a kink. */
  readonly kinks: readonly number[];
  /** The points at which it may behave like a fractional power. */
  readonly singular: readonly number[];
}

/** Where the data, the kernels and the orders say that the solution may not be smooth. */
export function roughPoints(statement: Statement, relations: readonly Relation[], axis: number): RoughPoints {
  const { terms, source, spans, objective } = statement;
  const { length } = spans[axis];
  const along = relations.filter(({ fixed }) => fixed[axis] === undefined);
  const found = singularitiesOf(
    terms,
    along.map(({ term }) => term),
    axis,
  );
  const range = [Float64Array.of(0), Float64Array.of(length)] as const;
  const snapped = (t: number) => [0, length].find((end) => Math.abs(t - end) <= slackOf(spans[axis])) ?? t;
  const zeros = (factors: readonly Term[]) =>
    factors
      .filter(({ free }) => free === 1 << axis)
      .flatMap((factor) => zerosOf(terms, factor, axis, Points.grid([]), range, source)[0].map(snapped))
      .filter((t) => t >= 0 && t <= length);
  const kinks = zeros(found.kinks);
  const singular = [...zeros(found.branches), ...kinks.filter((t) => t === 0 || t === length)];
  for (const { order, to, body, slot } of integralsOf(relations)) {
    const weak = order
      ? uses(to, axis)
      : singularitiesOf(terms, [body], slot).branches.some((factor) => uses(factor, axis));
    // The adjoint of an integral from the left end runs from the right one.
    if (weak) singular.push(0, ...(objective || !uses(to, axis) ? [length] : []));
  }
  // An optimal control jumps where the state is held to a value.
  for (const { sample, points } of objective ? relations.flatMap((relation) => relation.uses) : []) {
    if (points.size === 1) kinks.push(snapped(points.values(sample.args[axis], source)[0]));
  }
  return { kinks: kinks.filter((t) => t > 0 && t < length), singular };
}
