import {
  basicLower,
  basicUpper,
  basicValue,
  columnCount,
  cost,
  list,
  lower,
  mayFall,
  mayRise,
  nonbasic,
  pair,
  radius,
  row,
  rowCount,
  stride,
  upper,
  weight,
} from "./state";
import { block, countStep, DONE, exchange, flip, PAUSED, SMALLEST_PIVOT, TOLERANCE } from "./steps";

/** The costs are perturbed after this many steps that gained nothing. */
const PATIENCE = 5;
const PERTURBATION: f64 = 1e-7;

let idleSteps = 0;

/** Steepest edge: the row with the largest violation against its length, or -1 if the vertex is feasible. */
export function chooseRow(): i32 {
  const values = basicValue;
  const lows = basicLower;
  const highs = basicUpper;
  const weights = weight;
  let chosen = -1;
  let record = 0.0;
  for (let i = 0, end = rowCount; i < end; i += 2) {
    if (ASC_FEATURE_SIMD) {
      const at = pair(values, i);
      const gaps = f64x2.pmax(f64x2.sub(pair(lows, i), at), f64x2.sub(at, pair(highs, i)));
      const better = f64x2.gt(f64x2.mul(gaps, gaps), f64x2.mul(f64x2.splat(record), pair(weights, i)));
      if (!v128.any_true(v128.and(better, f64x2.gt(gaps, f64x2.splat(TOLERANCE))))) continue;
    }
    for (let r = i; r < i + 2; r++) {
      const gap = max(lows[r] - values[r], values[r] - highs[r]);
      if (gap > TOLERANCE && gap * gap > record * weights[r]) {
        chosen = r;
        record = (gap * gap) / weights[r];
      }
    }
  }
  return chosen;
}

/** Lists the columns whose variables can push that of row r in `direction`, and returns their number. */
function listCandidates(r: i32, direction: f64): i32 {
  const entries = row(r);
  const rises = mayRise;
  const falls = mayFall;
  const candidates = list;
  let count = 0;
  for (let k = 0, end = stride; k < end; k += 2) {
    if (ASC_FEATURE_SIMD) {
      const pull = f64x2.mul(f64x2.splat(direction), pair(entries, k));
      const rates = f64x2.pmax(f64x2.mul(pull, pair(rises, k)), f64x2.mul(pull, pair(falls, k)));
      const usable = i64x2.bitmask(f64x2.gt(rates, f64x2.splat(SMALLEST_PIVOT)));
      if (usable === 0) continue;
      candidates[count] = k;
      count += usable & 1;
      candidates[count] = k + 1;
      count += usable >> 1;
    } else {
      for (let q = k; q < k + 2; q++) {
        const pull = direction * entries[q];
        if (max(pull * rises[q], pull * falls[q]) > SMALLEST_PIVOT) candidates[count++] = q;
      }
    }
  }
  return count;
}

/** How far the shifted cost of a candidate is from changing its sign. */
function room(q: i32, pull: f64): f64 {
  const reduced = row(rowCount + 1)[q];
  return max(pull > 0 ? reduced : -reduced, 0);
}

/**
 * Harris's ratio test with long steps. Candidates come in groups, nearest first. A group whose variables cannot close
 * the gap even at their other ends is flipped, and the test goes on. Returns the entering column, or -1.
 */
function chooseColumn(r: i32, direction: f64, gap: f64): i32 {
  const entries = row(r);
  const candidates = list;
  const count = listCandidates(r, direction);
  let passed = 0;
  let chosen = -1;
  let flips = 0;
  let stableChoice = -1;
  let stableFlips = 0;
  while (passed < count && gap > TOLERANCE) {
    let longest: f64 = Infinity;
    for (let at = passed; at < count; at++) {
      const pull = direction * entries[candidates[at]];
      const reach = room(candidates[at], pull) + TOLERANCE;
      if (reach < longest * abs(pull)) longest = reach / abs(pull);
    }
    flips = passed;
    let largest = 0.0;
    for (let at = passed; at < count; at++) {
      const q = candidates[at];
      const pull = direction * entries[q];
      if (room(q, pull) > longest * abs(pull)) continue;
      candidates[at] = candidates[passed];
      candidates[passed++] = q;
      gap -= abs(pull) * (upper[nonbasic[q]] - lower[nonbasic[q]]);
      if (abs(pull) > largest) {
        chosen = q;
        largest = abs(pull);
      }
    }
    if (passed === flips) break;
    if (stableChoice < 0 || largest >= 0.1 * min(abs(entries[stableChoice]), 1)) {
      stableChoice = chosen;
      stableFlips = flips;
    }
  }
  if (gap > TOLERANCE) return -1;
  for (let at = 0; at < stableFlips; at++) flip(candidates[at]);
  return stableChoice;
}

/** A number in [1, 2) that depends on the variable alone, so that runs repeat. */
function jitter(variable: i32): f64 {
  const turns = (variable + 1) * 0.6180339887498949;
  return 1 + turns - floor(turns);
}

/** Moves every shifted cost away from 0 by a different small amount, so that ties cannot make the steps cycle. */
function perturb(): void {
  const shifted = row(rowCount + 1);
  for (let k = 0; k < columnCount; k++) {
    const variable = nonbasic[k];
    shifted[k] += (mayRise[k] + mayFall[k]) * PERTURBATION * (1 + abs(cost[variable])) * jitter(variable);
  }
}

function isImproving(k: i32): bool {
  const reduced = row(rowCount)[k];
  return min(reduced * mayRise[k], reduced * mayFall[k]) < -TOLERANCE;
}

function isBoxed(k: i32): bool {
  return upper[nonbasic[k]] - lower[nonbasic[k]] < Infinity;
}

/** The number of variables that have a cheaper finite end. */
export function countFlippable(): i32 {
  let count = 0;
  for (let k = 0; k < columnCount; k++) if (isImproving(k) && isBoxed(k)) count++;
  return count;
}

/** Flips each variable that has a cheaper finite end. Returns how many are left with a cost of the wrong sign. */
export function flipToCheaperEnds(): i32 {
  let wrong = 0;
  for (let k = 0; k < columnCount; k++) {
    if (!isImproving(k)) continue;
    if (isBoxed(k)) flip(k);
    else wrong++;
  }
  return wrong;
}

/** Starts the dual simplex: the shifted costs are the true ones, but 0 where those have the wrong sign. */
export function startDual(): void {
  const reduced = row(rowCount);
  const shifted = row(rowCount + 1);
  for (let k = 0; k < columnCount; k++) {
    shifted[k] = min(reduced[k] * mayRise[k], reduced[k] * mayFall[k]) < 0 ? 0 : reduced[k];
  }
  radius[rowCount + 1] = 0;
  idleSteps = 0;
}

/** Up to `budget` dual steps. DONE means that the vertex is feasible. */
export function dual(budget: i32): i32 {
  for (; budget > 0; budget--) {
    const r = chooseRow();
    if (r < 0) return DONE;
    const below = basicValue[r] < basicLower[r];
    const direction = below ? 1.0 : -1.0;
    const target = below ? basicLower[r] : basicUpper[r];
    const q = chooseColumn(r, direction, abs(target - basicValue[r]));
    if (q < 0) return block(r, direction);
    const entry = row(r)[q];
    const gain = room(q, direction * entry);
    if (gain === 0) row(rowCount + 1)[q] = 0;
    exchange(r, q, (target - basicValue[r]) / entry, !below);
    countStep();
    if (gain <= TOLERANCE && ++idleSteps % (4 * PATIENCE + rowCount) === PATIENCE) perturb();
  }
  return PAUSED;
}
