import {
  basicLower,
  basicUpper,
  basicValue,
  columnCount,
  columnWeight,
  lower,
  mayFall,
  mayRise,
  nonbasic,
  row,
  rowCount,
  rowScratch,
  upper,
} from "./state";
import { block, countStep, DONE, exchange, flip, PAUSED, SMALLEST_PIVOT, TOLERANCE } from "./steps";

/** Devex pricing: the column that gains most against its estimated length, or -1 if none gains. */
export function chooseImproving(): i32 {
  const reduced = row(rowCount);
  let chosen = -1;
  let record = 0.0;
  for (let k = 0; k < columnCount; k++) {
    const slope = min(reduced[k] * mayRise[k], reduced[k] * mayFall[k]);
    if (slope < -TOLERANCE && slope * slope > record * columnWeight[k]) {
      chosen = k;
      record = (slope * slope) / columnWeight[k];
    }
  }
  return chosen;
}

/** How far the variable of row i can go the way of `rate`. */
function room(i: i32, rate: f64): f64 {
  return max(rate > 0 ? basicUpper[i] - basicValue[i] : basicValue[i] - basicLower[i], 0);
}

/** Harris's ratio test on the rates in `rowScratch`: the leaving row, or -1 if no row blocks a step of `span`. */
function chooseBlocking(span: f64): i32 {
  let longest: f64 = Infinity;
  for (let i = 0; i < rowCount; i++) {
    const rate = rowScratch[i];
    if (abs(rate) > SMALLEST_PIVOT) longest = min(longest, (room(i, rate) + TOLERANCE) / abs(rate));
  }
  if (span <= longest) return -1;
  let chosen = -1;
  let largest = SMALLEST_PIVOT;
  for (let i = 0; i < rowCount; i++) {
    const rate = rowScratch[i];
    if (abs(rate) > largest && room(i, rate) <= longest * abs(rate)) {
      chosen = i;
      largest = abs(rate);
    }
  }
  return chosen;
}

/** Up to `budget` primal steps from a feasible vertex. DONE means that it is optimal. */
export function primal(budget: i32): i32 {
  for (; budget > 0; budget--) {
    const q = chooseImproving();
    if (q < 0) return DONE;
    const direction = row(rowCount)[q] < 0 ? 1.0 : -1.0;
    let squares = 1.0;
    for (let i = 0; i < rowCount; i++) {
      rowScratch[i] = direction * row(i)[q];
      squares += rowScratch[i] * rowScratch[i];
    }
    const span = upper[nonbasic[q]] - lower[nonbasic[q]];
    const r = chooseBlocking(span);
    if (r < 0 && span === Infinity) return block(q, direction);
    countStep();
    if (r < 0) {
      flip(q);
      continue;
    }
    const rate = rowScratch[r];
    // A step of some length, however short, keeps the steps from cycling.
    exchange(r, q, (direction * max(room(r, rate), 1e-3 * TOLERANCE)) / abs(rate), rate > 0);
    const solved = row(r);
    columnWeight[q] = 1;
    for (let k = 0; k < columnCount; k++) columnWeight[k] = max(columnWeight[k], solved[k] * solved[k] * squares);
  }
  return PAUSED;
}
