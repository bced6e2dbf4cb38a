import { type Precise, type PreciseInterval, precise } from "../precise.ts";
import { UNIT_ROUNDOFF as U } from "../rounding.ts";
import { add, type Ball, ball, lazyTable, mul, toBall } from "./ball.ts";

const NODES_PER_UNIT = 16;
const DEGREE = 13;
/** A bound on the derivative and on every Taylor coefficient of a tabulated function. */
const COEFFICIENT_BOUND = 3.1;

/** A function by its value at `c` and by a recurrence for the Taylor coefficients g(k) of its derivative there. */
export interface Expansion {
  value(A: Precise, c: PreciseInterval): PreciseInterval;
  slope(A: Precise, c: PreciseInterval): PreciseInterval;
  /** g(k), from g(k - 1) and g(k - 2). */
  next(A: Precise, c: PreciseInterval, k: number, last: PreciseInterval, beforeLast: PreciseInterval): PreciseInterval;
}

function coefficients({ value, slope, next }: Expansion, node: number): Ball[] {
  const A = precise(80);
  const c = A.from(node / NODES_PER_UNIT);
  const g = [slope(A, c)];
  for (let k = 1; k < DEGREE; k++) g.push(next(A, c, k, g[k - 1], g[k - 2] ?? A.zero));
  return [value(A, c), ...g.map((term, k) => A.div(term, A.from(k + 1)))].map(toBall);
}

/** A function on [0, limit], by its Taylor polynomial about the nearest multiple of 1/16. */
export function tabulate(expansion: Expansion, limit: number): (x: Ball) => Ball {
  const table = lazyTable(NODES_PER_UNIT * limit + 1, (node) => coefficients(expansion, node));
  return (x) => {
    const node = Math.round(NODES_PER_UNIT * x.head);
    const a = table(node);
    // The subtraction is exact, and |t| is at most 1/32 and a rounding.
    const t = ball(x.head - node / NODES_PER_UNIT, x.tail, 0);
    const size = Math.abs(t.head);
    // Horner's rule on heads. A term meets at most 2 DEGREE roundings, DEGREE uses of t's head and one of its own head:
    // under 64u of its size. The terms beyond DEGREE add up to less than 1.04 COEFFICIENT_BOUND |t|^(DEGREE + 1).
    let sum = 0;
    let error = 1.04 * COEFFICIENT_BOUND;
    for (let k = DEGREE; k >= 2; k--) {
      sum = sum * t.head + a[k].head;
      error = error * size + 64 * U * Math.abs(a[k].head) + a[k].error;
    }
    const curved = ball(sum * t.head * t.head, 0, error * size * size + COEFFICIENT_BOUND * x.error);
    return add(a[0], add(mul(a[1], t), curved));
  };
}
