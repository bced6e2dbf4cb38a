import Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import { degreesOf } from "../../model/polynomial.ts";
import { patchSize, positionOf, stridesOf } from "../bernstein.ts";
import { demand } from "../reader.ts";
import { type Meter, type Poly, words } from "./ring.ts";

/** A closed interval. A missing end is infinite. */
export interface Side {
  readonly lo?: Fraction;
  readonly hi?: Fraction;
}

export type ExactBox = readonly Side[];

/** An extended rational n/d: d is 0 for the infinities. Products need no reduction. */
type End = readonly [n: bigint, d: bigint];

const endsOf = ({ lo, hi }: Side): End[] => [lo ? [lo.s * lo.n, lo.d] : [-1n, 0n], hi ? [hi.s * hi.n, hi.d] : [1n, 0n]];
const below = (a: End, b: End): boolean => (a[1] === 0n && b[1] === 0n ? a[0] < b[0] : a[0] * b[1] < b[0] * a[1]);
/** An infinite end is never attained, so 0 times it is 0. */
const endProduct = (a: End, b: End): End => (a[0] === 0n || b[0] === 0n ? [0n, 1n] : [a[0] * b[0], a[1] * b[1]]);
const hull = (ends: End[]): End[] => [
  ends.reduce((a, b) => (below(b, a) ? b : a)),
  ends.reduce((a, b) => (below(a, b) ? b : a)),
];
const sideWords = ({ lo, hi }: Side): number => Math.max(lo ? words(lo) : 1, hi ? words(hi) : 1);

/** The sum of the exact ranges of the terms of `p` on `box`. */
export function termwiseRange(p: Poly, box: ExactBox, meter: Meter): Side {
  const sum: (Fraction | undefined)[] = [rational.zero, rational.zero];
  const lengths = box.map(sideWords);
  for (const { exponents, coefficient } of p.terms) {
    const length = exponents.reduce(
      (total, e, v) => total + e * (lengths[v] - 0.9),
      words(sum[0] ?? sum[1] ?? coefficient),
    );
    meter(1 + (length + words(coefficient)) ** 2 / 2);
    let range = endsOf({ lo: coefficient, hi: coefficient });
    exponents.forEach((e, v) => {
      if (e === 0) return;
      const [lo, hi] = endsOf(box[v]);
      const powers = [lo, hi].map(([n, d]): End => [n ** BigInt(e), d ** BigInt(e)]);
      if (lo[0] < 0n && hi[0] > 0n && e % 2 === 0) powers.push([0n, 1n]);
      range = hull(range.flatMap((a) => powers.map((b) => endProduct(a, b))));
    });
    for (const [k, [n, d]] of range.entries()) sum[k] = d === 0n ? undefined : sum[k]?.add(new Fraction(n, d));
    if (!sum[0] && !sum[1]) break;
  }
  return { lo: sum[0], hi: sum[1] };
}

/** Positive multiples of the Bernstein coefficients of a polynomial, with the last variable's index running fastest. */
export interface Signs {
  readonly degrees: readonly number[];
  readonly values: readonly bigint[];
  /** The positions of the coefficients that belong to finite corners of the box. */
  readonly corners: readonly number[];
}

/** The whole numbers that are `p`'s coefficients times their least common denominator. */
export function wholeCoefficients(p: Poly, meter: Meter): bigint[] {
  let scale = rational.one;
  for (const { coefficient } of p.terms) {
    if (scale.n % coefficient.d === 0n) continue;
    meter(p.terms.length * words(scale) + (words(scale) + words(coefficient)) ** 2);
    scale = new Fraction(scale.n * new Fraction(scale.n, coefficient.d).d);
  }
  return p.terms.map(({ coefficient: { s, n, d } }) => s * n * (scale.n / d));
}

/**
 * With ends a/b and c/d, each point of a side is x = (a s + c t) / (b s + d t) for some s, t >= 0 with a positive
 * denominator; this covers half-lines too. Clearing those denominators leaves a form in the s and t of every side
 * that has the sign of `p`. These are its coefficients. At each point, some finite corner's monomial is positive.
 */
export function bernsteinSigns(p: Poly, box: ExactBox, meter: Meter): Signs {
  const degrees = degreesOf(p);
  const [size, strides] = [patchSize(degrees), stridesOf(degrees)];
  const whole = wholeCoefficients(p, meter);
  let length = whole.reduce((most, n) => Math.max(most, words(new Fraction(n))), 1);
  for (const [v, degree] of degrees.entries()) {
    length += degree * (sideWords(box[v]) - 0.9);
    meter((size * degree * (4 + length * sideWords(box[v]))) / 60);
  }
  const values = new Array<bigint>(size).fill(0n);
  for (const [k, { exponents }] of p.terms.entries()) values[positionOf(exponents, strides)] = whole[k];
  let corners = [0];
  for (const [v, degree] of degrees.entries()) {
    if (degree === 0) continue;
    demand(box[v].lo || box[v].hi, "a side is the whole line");
    const [[a, b], [c, d]] = endsOf(box[v]);
    const step = strides[v];
    corners = [...(b > 0n ? corners : []), ...(d > 0n ? corners.map((at) => at + degree * step) : [])];
    const denominators = [[1n]];
    for (let k = 0; k < degree; k++) denominators.push(timesLinear([...denominators[k]], b, d));
    for (let block = 0; block < size; block += step * (degree + 1)) {
      for (let first = block; first < block + step; first++) {
        const form = [values[first + degree * step]];
        for (let k = 1; k <= degree; k++) {
          timesLinear(form, a, c);
          const next = values[first + (degree - k) * step];
          if (next !== 0n) for (let j = 0; j <= k; j++) form[j] += next * denominators[k][j];
        }
        for (let j = 0; j <= degree; j++) values[first + j * step] = form[j];
      }
    }
  }
  return { degrees, values, corners };
}

/** Multiplies a form in s and t by `a s + c t`, in place. */
function timesLinear(form: bigint[], a: bigint, c: bigint): bigint[] {
  form.push(0n);
  for (let j = form.length - 1; j > 0; j--) form[j] = form[j] * a + form[j - 1] * c;
  form[0] *= a;
  return form;
}

/** A polynomial that stands in `relation` to 0. */
export interface Fact {
  readonly p: Poly;
  readonly relation: ">" | ">=" | "=";
}

/** Whether no value in `range` stands in `relation` to 0. */
export function rangeRefutes({ lo, hi }: Side, relation: Fact["relation"]): boolean {
  if (hi && (relation === ">" ? hi.lte(0) : hi.lt(0))) return true;
  return relation === "=" && lo !== undefined && lo.gt(0);
}

/** Whether these signs show that their polynomial stands in `relation` to 0 nowhere on the box. */
export function signsRefute({ values, corners }: Signs, relation: Fact["relation"]): boolean {
  if (values.every((x) => x <= 0n) && (relation === ">" || corners.every((at) => values[at] < 0n))) return true;
  return relation === "=" && values.every((x) => x >= 0n) && corners.every((at) => values[at] > 0n);
}
