// Exact tests of linear matrix inequalities.
import type Fraction from "fraction.js";
import { reducedFraction } from "../../../backends/fraction.ts";
import { precise } from "../../../backends/precise.ts";
import { gcd, rational } from "../../../backends/rational.ts";
import { centreOf, decayOf, type Pencil, type Polytope, radiusOf, type Span } from "../../model/control/polytope.ts";
import { type Square, squareOf } from "../../model/control/terms.ts";
import { evaluate, exactValue } from "../../model/evaluate.ts";
import type { Expr, Node } from "../../model/expression.ts";
import { isPositiveDefinite, isPositiveSemidefinite } from "../definite.ts";
import type { Witnessed } from "../witness.ts";

/** At most 2 to this power vertices are visited. */
export const MAX_VERTEX_BITS = 20;
const VALUE_BITS = 192;

const { add, sub, mul, abs, zero } = rational;
const combined = (op: typeof add, a: Square<Fraction>, b: Square<Fraction>) =>
  squareOf(a.length, (i, j) => op(a[i][j], b[i][j]));

/** The lists times one positive number that makes them all whole. */
function wholes(lists: readonly (readonly Fraction[])[]): bigint[][] {
  const scale = lists.flat().reduce((multiple, { d }) => (multiple / gcd(multiple, d)) * d, 1n);
  return lists.map((list) => list.map(({ s, n, d }) => s * n * (scale / d)));
}

function isDefinite(order: number, entry: (i: number, j: number) => bigint): boolean {
  const row = (i: number): Fraction[] => Array.from({ length: i + 1 }, (_, j) => reducedFraction(entry(i, j), 1n));
  return isPositiveDefinite(Array.from({ length: order }, (_, i) => row(i)));
}

/** Whether the decay is positive definite at one vertex. It is given by which parameters are at their upper ends. */
export type VertexTest = readonly [holds: boolean, vertex: readonly boolean[]];

/** Every vertex in turn. The decay is affine in each parameter, so it lies in the convex hull of its values there. */
export function* vertexTests(
  { order, summands }: Polytope,
  spans: readonly Span[],
  P: Square<Fraction>,
): Generator<VertexTest> {
  type Sum = Map<string, { factors: readonly number[]; entries: bigint[] }>;
  const ends = spans.map(({ lo, hi }) => wholes([[rational.one, lo, hi]])[0]);
  /** `sum` with parameter k at n/d, times d. */
  const fixed = (sum: Sum, k: number, n: bigint, d: bigint): Sum => {
    const result: Sum = new Map();
    for (const { factors: own, entries } of sum.values()) {
      const factors = own.filter((factor) => factor !== k);
      const [by, earlier] = [factors.length < own.length ? n : d, result.get(factors.join())?.entries];
      result.set(factors.join(), { factors, entries: entries.map((x, at) => x * by + (earlier?.[at] ?? 0n)) });
    }
    return result;
  };
  const decays = wholes(summands.map(({ matrix }) => decayOf(matrix, P).flat()));
  const whole: Sum = new Map(summands.map(({ factors }, k) => [factors.join(), { factors, entries: decays[k] }]));
  const waiting: [Sum, boolean[]][] = [[whole, []]];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const [sum, vertex] = next;
    if (vertex.length === spans.length) {
      const entries = sum.get("")?.entries;
      yield [!!entries && isDefinite(order, (i, j) => entries[i * order + j]), vertex];
      continue;
    }
    const [d, lo, hi] = ends[vertex.length];
    if (hi !== lo) waiting.push([fixed(sum, vertex.length, hi, d), [...vertex, true]]);
    waiting.push([fixed(sum, vertex.length, lo, d), [...vertex, false]]);
  }
}

/**
 * The matrices centre + S R T, where R is the sum of the deviations' magnitudes and S and T are diagonal signs, given
 * as S then T. For each x, the greatest (Px)^T A x over the interval matrix is where S has the signs of Px and T those of x.
 */
export function* signTests({ centre, deviations }: Pencil, P: Square<Fraction>): Generator<VertexTest> {
  const n = P.length;
  const radii = squareOf(n, (i, j) => deviations.reduce((sum, matrix) => add(sum, abs(matrix[i][j])), zero));
  const [[weights], [middle, reach]] = [wholes([P.flat()]), wholes([centre.flat(), radii.flat()])];
  for (let pattern = 0; pattern < 1 << (2 * n - 1); pattern++) {
    const signs = Array.from({ length: 2 * n }, (_, k) => ((pattern >> k) & 1) === 0);
    const A = squareOf(
      n,
      (i, j) => middle[i * n + j] + (signs[i] === signs[n + j] ? reach[i * n + j] : -reach[i * n + j]),
    );
    const PA = squareOf(n, (i, j) => A.reduce((sum, row, k) => sum + weights[i * n + k] * row[j], 0n));
    yield [isDefinite(n, (i, j) => -PA[i][j] - PA[j][i]), signs];
  }
}

/** The 2m + 1 inequalities: each bound is above both signs of its deviation's decay, and the centre's is above their sum. */
export function relaxationHolds(
  { centre, deviations }: Pencil,
  P: Square<Fraction>,
  bounds: readonly Square<Fraction>[],
): boolean {
  const covers = deviations.every((deviation, k) => {
    const decay = decayOf(deviation, P);
    return [add, sub].every((op) => isPositiveSemidefinite(combined(op, bounds[k], decay)));
  });
  return covers && isPositiveDefinite(bounds.reduce((rest, bound) => combined(sub, rest, bound), decayOf(centre, P)));
}

/** The entries at a witness; undefined unless they are bounded there. */
export function entriesAt(
  nodes: readonly Node[],
  entries: Square<Expr>,
  { box, exact }: Witnessed,
): Square<Span> | undefined {
  const A = precise(VALUE_BITS);
  const spans = entries.map((row) =>
    row.flatMap((at) => {
      const value = exact && exactValue(nodes, at, exact);
      if (value) return [{ lo: value, hi: value }];
      const [range] = evaluate(A, nodes, [at], box);
      return A.isBounded(range) ? [A.ends(range) as Span] : [];
    }),
  );
  return spans.every((row) => row.length === entries.length) ? spans : undefined;
}

/**
 * Whether the weights Z are semidefinite and not all 0, and so is S, the sum of A Z + Z A^T, for all A within the spans.
 * Then <P, S> >= 0 for a positive definite P, where a P that served every A would make it negative.
 */
export function dualHolds(parts: readonly { readonly A: Square<Span>; readonly Z: Square<Fraction> }[]): boolean {
  if (!parts.some(({ Z }) => Z.some((row, i) => row[i].n !== 0n)) || !parts.every(({ Z }) => isPositiveSemidefinite(Z)))
    return false;
  const n = parts[0].Z.length;
  const total = (ofSpan: (span: Span) => Fraction, ofWeight: (z: Fraction) => Fraction): Square<Fraction> => {
    const products = parts.map(({ A, Z }) => {
      const values = A.map((row) => row.map(ofSpan));
      return squareOf(n, (i, j) => Z.reduce((sum, row, k) => add(sum, mul(values[i][k], ofWeight(row[j]))), zero));
    });
    const half = products.reduce((a, b) => combined(add, a, b));
    return squareOf(n, (i, j) => add(half[i][j], half[j][i]));
  };
  const [S, errors] = [total(centreOf, (z) => z), total(radiusOf, abs)];
  // An error within `errors`, plus the diagonal of their row sums, is diagonally dominant and so semidefinite.
  return isPositiveSemidefinite(
    squareOf(n, (i, j) => (i === j ? errors[i].reduce((rest, e) => sub(rest, e), S[i][i]) : S[i][j])),
  );
}

/** Whether the points have the same exact value of each interval datum. */
export function shareData(kinds: readonly { readonly kind: string }[], points: readonly Witnessed[]): boolean {
  return kinds.every(
    ({ kind }, i) => kind !== "data" || points.every(({ exact }) => exact && points[0].exact?.[i].equals(exact[i])),
  );
}
