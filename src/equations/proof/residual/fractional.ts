import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { chebyshevInterpolant, chebyshevPoints, chebyshevValue } from "../../chebyshev.ts";
import { meanOverW } from "../data.ts";
import { exp, log, rangeOf, reciprocal } from "../models/elementary.ts";
import {
  add,
  constant,
  exactly,
  fromRows,
  type Model,
  model,
  mul,
  rows,
  sub,
  supremum,
  transpose,
  widen,
  withRadius,
} from "../models/model.ts";
import { between, compose } from "../models/substitute.ts";
import { above, centre } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";

/**
 * Fractional integrals of piecewise functions, for an order v that varies but is not negative. The interval up to t is
 * cut at a point c: from c on the operand is one polynomial, and before c the kernel is smooth.
 */

/** A function on the shares from `from` to `to`, as a model in z. Any other variable is w. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly values: Model;
}

/** Where the shares from `from` to `to` lie in a stretch. */
export function partOf(stretch: Pick<Stretch, "from" | "to">, from: number | Interval, to: number | Interval): Model {
  const local = (share: number | Interval): Model =>
    constant(
      I.div(
        I.sub(typeof share === "number" ? I.from(share) : share, I.from(stretch.from)),
        I.sub(I.from(stretch.to), I.from(stretch.from)),
      ),
    );
  return between(local(from), local(to));
}

/** One model for the end of `previous` and all of `current`. Their mismatch at the break goes into its radius. */
export function joined(previous: Stretch, current: Stretch): Stretch {
  const window = {
    from: current.from - Math.min(previous.to - previous.from, current.to - current.from) / 2,
    to: current.to,
  };
  if (!(previous.from <= window.from && window.from < current.from)) throw new Unprovable("a piece is too short");
  const lines = [previous, current].map(({ values }) => rows(values));
  const points = chebyshevPoints(2 * Math.max(previous.values.width, current.values.width) + 2);
  const row = (j: number): Model => {
    const values = points.map((u) => {
      const share = window.from + (u / 2 + 0.5) * (window.to - window.from);
      const side = share < current.from ? 0 : 1;
      const { from, to } = [previous, current][side];
      return chebyshevValue(lines[side][j]?.c ?? [], (2 * share - from - to) / (to - from));
    });
    return model(chebyshevInterpolant(values));
  };
  const guess = withRadius(
    fromRows(
      Array.from({ length: Math.max(lines[0].length, lines[1].length) }, (_, j) => row(j)),
      0,
    ),
    0,
  );
  const before = sub(
    compose(guess, partOf(window, window.from, current.from)),
    compose(previous.values, partOf(previous, window.from, current.from)),
  );
  const after = sub(compose(guess, partOf(window, current.from, current.to)), current.values);
  return { ...window, values: withRadius(guess, Math.max(supremum(before), supremum(after))) };
}

/** The integrals of a stretch against the powers of the variable that runs from -1 to 1 on it, made as needed. */
export class Moments {
  private readonly known: Model[] = [];
  private weighted: Model;

  constructor(readonly stretch: Stretch) {
    this.weighted = stretch.values;
  }

  /** The mean of the function times the j-th power. */
  mean(j: number): Model {
    while (this.known.length <= j) {
      this.known.push(transpose(meanOverW(transpose(this.weighted))));
      this.weighted = mul(this.weighted, between(exactly(-1), exactly(1)));
    }
    return this.known[j];
  }
}

/** Cuts the shares of `stretch` up to `end` into parts that are no longer than their distance from `target`. */
export function farParts(stretch: Stretch, end: number, target: number): Stretch[] {
  const parts: Stretch[] = [];
  for (let to = Math.min(end, stretch.to); to > stretch.from; to = parts[parts.length - 1].from) {
    const from = Math.max(stretch.from, to - (target - to));
    if (!(from < to)) throw new Unprovable("a piece is too short");
    const isWhole = from === stretch.from && to === stretch.to;
    parts.push(isWhole ? stretch : { from, to, values: compose(stretch.values, partOf(stretch, from, to)) });
  }
  return parts;
}

/**
 * The integral of (t - s)^(v - 1) f(s) over one of the `farParts`, in shares, for t = `target` beyond it and v in
 * [0, 2]. With m and r the centre and radius of the part, the kernel is (t - m)^(v - 1) times a binomial series in
 * (s - m) / (t - m), whose coefficients are at most 1. The moments are taken through `restricted`.
 */
export function farIntegral(
  moments: Moments,
  target: Model,
  nearest: number,
  order: Model,
  restricted: (a: Model) => Model,
  accuracy: number,
): Model {
  const { from, to, values } = moments.stretch;
  const half = I.div(I.sub(I.from(to), I.from(from)), I.from(2));
  const middle = I.add(I.from(from), half);
  const ratio = I.div(half, I.sub(I.from(nearest), middle));
  if (!(ratio.lo > 0 && ratio.hi < 0.5 && rangeOf(order).hi <= 2)) throw new Unprovable("the order is too high");
  const distance = sub(target, constant(middle));
  const weight = mul(exp(mul(log(distance), sub(order, exactly(1)))), constant(I.add(half, half)));
  const size = supremum(weight) * supremum(values);
  const count = Math.min(Math.max(Math.ceil(Math.log(accuracy / size) / Math.log(centre(ratio))), 1), 36);
  const step = count > 1 ? mul(constant(half), reciprocal(distance)) : exactly(0);
  let sum = restricted(moments.mean(count - 1));
  for (let j = count - 1; j > 0; j--) {
    const coefficient = mul(sub(exactly(j), order), constant(I.div(I.one, I.from(j))));
    sum = add(restricted(moments.mean(j - 1)), mul(mul(coefficient, sum), step));
  }
  return mul(weight, widen(sum, above(2 * I.pown(ratio, count).hi * supremum(values))));
}
