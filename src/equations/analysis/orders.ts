import { SureboundError } from "../../../backends/error.ts";
import type { Calculus } from "../terms/calculus.ts";
import { Points, spaced } from "../terms/points.ts";
import { type Term, uses } from "../terms/term.ts";
import { type Span, shown } from "./domain.ts";
import { dataSource } from "./probes.ts";

/** How far rounding may take an order past a whole number that it touches. */
const SLACK = 1e-13;
export const MAX_ORDER = 16;

/** The least and the greatest value of an order, from a grid that closes in on each. */
function extremes(order: Term, spans: readonly Span[], terms: Calculus): number[] {
  if (order.op === "number") return [order.value, order.value];
  if (order.free >> spans.length !== 0) {
    const mend = "write it with the variables of the unknowns, outside other fractional operators";
    throw new SureboundError("unsupported", `a variable order cannot run with an integral: ${mend}`);
  }
  const used = spans.filter((_, k) => uses(order, k)).length;
  const source = dataSource(terms);
  return [-1, 1].map((sign) => {
    let ranges = spans.map(({ length }) => [0, length]);
    let best = -Infinity;
    for (let round = 0; round < 6; round++) {
      const count = round > 0 ? 9 : ([1, 2049, 97][used] ?? 25);
      const points = Points.grid(ranges.map(([from, to], k) => (uses(order, k) ? spaced(from, to, count) : [from])));
      const values = points.values(order, source).map((value) => sign * value);
      if (values.some((value) => !Number.isFinite(value))) return Number.NaN;
      const top = values.reduce((found, value, i) => (value > values[found] ? i : found), 0);
      best = Math.max(best, values[top]);
      ranges = ranges.map(([from, to], k) => {
        const [centre, step] = [points.values(terms.coordinate(k), source)[top], (to - from) / (count - 1)];
        return [Math.max(from, centre - step), Math.min(to, centre + step)];
      });
    }
    return sign * best;
  });
}

/** The whole number n with n - 1 <= order <= n everywhere. An order that has no such n, or is 0, is refused. */
export function wholeOrder(operator: string, order: Term, spans: readonly Span[], terms: Calculus): number {
  const [least, most] = extremes(order, spans, terms);
  const slack = order.op === "number" ? 0 : SLACK;
  const refuse = (cause: string) => new SureboundError("value", `the order of ${operator} ${cause}`);
  if (!Number.isFinite(most - least)) throw refuse("is not defined on the whole interval");
  if (least < -slack) throw refuse(`is negative: it reaches ${shown(least)}`);
  if (most <= slack) throw refuse("is identically zero");
  if (most > MAX_ORDER) throw new SureboundError("limit", `the order of ${operator} is over the limit of ${MAX_ORDER}`);
  const n = Math.ceil(most - slack);
  if (least < n - 1 - slack) {
    throw refuse(`crosses the whole number ${n - 1}: it runs from ${shown(least)} to ${shown(most)}`);
  }
  return n;
}
