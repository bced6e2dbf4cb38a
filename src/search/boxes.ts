// Boxes of doubles: their centres, sizes, inclusion and text.
import type { Ranges } from "../model/contractor.ts";
import { doubleNumeral } from "../model/numerals.ts";
import type { Variable } from "../model/problem.ts";

/** A point of [lo, hi] near its centre, or the one nearest 0 if it is unbounded. */
export function middle(lo: number, hi: number): number {
  return Math.max(lo, Math.min(hi, hi - lo < Infinity ? lo / 2 + hi / 2 : 0));
}

export function centreOf(box: Ranges, size: number): Float64Array {
  const centre = new Float64Array(size);
  for (let i = 0; i < size; i++) centre[i] = middle(box[2 * i], box[2 * i + 1]);
  return centre;
}

export function pairsOf(box: Ranges, size: number): [number, number][] {
  return Array.from({ length: size }, (_, i) => [box[2 * i], box[2 * i + 1]]);
}

/** The largest width, each relative to its variable's size where that is above `unit`. */
export function relativeWidth(box: Ranges, size: number, skip?: readonly boolean[], unit = 1): number {
  let widest = 0;
  for (let i = 0; i < size; i++) {
    const [lo, hi] = [box[2 * i], box[2 * i + 1]];
    if (!skip?.[i]) widest = Math.max(widest, (hi - lo) / Math.max(unit, lo, -hi));
  }
  return widest;
}

export function isBounded(box: Ranges, size: number): boolean {
  return box.subarray(0, 2 * size).every(Number.isFinite);
}

export function isWithin(box: Ranges, outer: Ranges, size: number): boolean {
  for (let k = 0; k < 2 * size; k += 2) if (!(outer[k] <= box[k] && box[k + 1] <= outer[k + 1])) return false;
  return true;
}

/** A range is cut at its geometric mean, or at 0, once it is this many times as wide as 1 and as its nearer end. */
const LOPSIDED = 16;

/** Where to cut [lo, hi]. Solutions are seldom far out, so few cuts should reach any order of magnitude. */
function cutPoint(lo: number, hi: number): number {
  if (hi <= 0 && lo < 0) return -cutPoint(-hi, -lo);
  if (lo < 0) return hi - lo > LOPSIDED ? 0 : middle(lo, hi);
  const near = Math.max(lo, 1);
  if (hi === Infinity) return Math.min(1e160, near * Math.max(8, Math.sqrt(near)));
  return hi > LOPSIDED * near ? Math.sqrt(near) * Math.sqrt(hi) : middle(lo, hi);
}

/** The same; an integer variable is cut between two whole numbers. */
export function splitPoint(lo: number, hi: number, integer: boolean): number {
  const point = cutPoint(lo, hi);
  return integer ? Math.min(Math.floor(point), hi - 1) + 0.5 : point;
}

/** The ends of the variables as a certificate writes them. */
export function boxText(box: Ranges, size: number): string {
  const numeral = (x: number): string => (Number.isFinite(x) ? doubleNumeral(x) : x > 0 ? "inf" : "-inf");
  return Array.from(box.subarray(0, 2 * size), (x) => ` ${numeral(x)}`).join("");
}

/** A point in words, for a reason. */
export function describePlace(variables: readonly Variable[], point: ArrayLike<number>): string {
  const shown = variables.slice(0, 8).map(({ name }, i) => `${name} = ${Number(point[i].toPrecision(8))}`);
  return shown.join(", ") + (variables.length > shown.length ? ", ..." : "");
}

/** `box` cut down to `other` in each range that `other` has. */
export function intersection(box: Ranges, other: Ranges): Ranges {
  return box.map((end, k) =>
    k >= other.length ? end : k % 2 === 0 ? Math.max(end, other[k]) : Math.min(end, other[k]),
  );
}
