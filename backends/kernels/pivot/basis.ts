// Building the tableau of a basis, and keeping its values and costs true to the original rows.
import { addMultiple, dot, express, pivot } from "./pivot";
import {
  AT_LOWER,
  BASIC,
  basic,
  basicLower,
  basicUpper,
  basicValue,
  cells,
  clear,
  coefficients,
  columnCount,
  columnScratch,
  columns,
  columnWeight,
  cost,
  lower,
  mayFall,
  mayRise,
  nonbasic,
  radius,
  rest,
  resting,
  row,
  rowCount,
  rowScratch,
  scratch,
  starts,
  status,
  stride,
  uncertainty,
  upper,
  value,
  weight,
} from "./state";

const SINGULAR: f64 = 1e-11;
/** A pivot may be this much smaller than the largest of its column, if its row is shorter. */
const THRESHOLD: f64 = 0.2;

/** The tableau of the basis of all activities: the original rows. */
function loadRows(): void {
  clear(cells, (rowCount + 2) * stride);
  clear(resting, stride);
  clear(mayRise, stride);
  clear(mayFall, stride);
  clear(columnScratch, stride);
  clear(basicValue, rowCount + 2);
  clear(basicLower, rowCount + 2);
  clear(basicUpper, rowCount + 2);
  clear(radius, rowCount + 2);
  for (let k = 0; k < columnCount; k++) {
    nonbasic[k] = k;
    columnWeight[k] = 1;
  }
  for (let i = 0; i < rowCount; i++) {
    const target = row(i);
    for (let at = starts[i]; at < starts[i + 1]; at++) target[columns[at]] = coefficients[at];
    basic[i] = columnCount + i;
    radius[i] = uncertainty[i];
    weight[i] = 1 + dot(target, target);
  }
  weight[rowCount] = 1;
}

/** Pivots column q into a row whose activity is to leave the basis. */
function enter(q: i32): void {
  let largest = SINGULAR;
  for (let i = 0; i < rowCount; i++) {
    rowScratch[i] = status[basic[i]] === BASIC ? 0 : abs(row(i)[q]);
    largest = max(largest, rowScratch[i]);
  }
  let chosen = -1;
  let shortest = i32.MAX_VALUE;
  for (let i = 0; i < rowCount; i++) {
    const length = starts[i + 1] - starts[i];
    if (rowScratch[i] >= THRESHOLD * largest && length < shortest) {
      chosen = i;
      shortest = length;
    }
  }
  if (chosen >= 0) pivot(chosen, q);
}

/** The columns still to enter are those from this one on with at most `longest` entries, and all longer ones. */
let nextColumn = 0;
let longest: f64 = 0;

/** Starts to build the tableau afresh, for the basis that `status` names. */
export function startInstall(): void {
  loadRows();
  clear(scratch, columnCount);
  for (let at = 0; at < starts[rowCount]; at++) scratch[columns[at]] += 1;
  nextColumn = 0;
  longest = 1;
}

/** Enters up to `budget` columns, short ones first, which keeps the rows sparse for longer. True if some may be left. */
export function continueInstall(budget: i32): bool {
  for (; longest < 2.0 * rowCount; longest *= 2, nextColumn = 0) {
    for (; nextColumn < columnCount; nextColumn++) {
      const length = scratch[nextColumn];
      if (status[nextColumn] !== BASIC || length > longest || 2 * length <= longest) continue;
      if (budget-- === 0) return true;
      enter(nextColumn);
    }
  }
  return false;
}

/** Takes the basis that has been reached: a regular part of the one that was named. */
export function finishInstall(): void {
  for (let k = 0; k < columnCount; k++) if (status[nonbasic[k]] === BASIC) status[nonbasic[k]] = AT_LOWER;
  for (let i = 0; i < rowCount; i++) status[basic[i]] = BASIC;
  priceOut();
}

/** Computes the objective's row from `cost`. */
export function priceOut(): void {
  express(rowCount, cost, uncertainty[rowCount]);
}

/** Puts the nonbasic variables at their ends, and computes the basic ones from them. */
export function place(): void {
  for (let k = 0; k < columnCount; k++) rest(k);
  for (let i = 0; i < rowCount; i++) {
    basicLower[i] = lower[basic[i]];
    basicUpper[i] = upper[basic[i]];
    basicValue[i] = dot(row(i), resting);
  }
}

/** Copies the current vertex to `value`. */
export function gatherValues(): void {
  for (let k = 0; k < columnCount; k++) value[nonbasic[k]] = resting[k];
  for (let i = 0; i < rowCount; i++) value[basic[i]] = basicValue[i];
}

/** One step of iterative refinement on the basic values. Returns the largest relative residual before it. */
export function refineValues(): f64 {
  gatherValues();
  clear(scratch, columnCount);
  let worst = 0.0;
  for (let i = 0; i < rowCount; i++) {
    let residual = -value[columnCount + i];
    let size = 1.0;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++) {
      const term = coefficients[at] * value[columns[at]];
      residual += term;
      size += abs(term);
    }
    scratch[columnCount + i] = residual;
    worst = max(worst, abs(residual) / size);
  }
  if (worst < 1e-15) return worst;
  for (let k = 0; k < columnCount; k++) columnScratch[k] = scratch[nonbasic[k]];
  for (let i = 0; i < rowCount; i++) basicValue[i] += scratch[basic[i]] - dot(row(i), columnScratch);
  return worst;
}

/** The same for the objective's row, whose radius is void if it changes. */
export function refineCosts(): f64 {
  const reduced = row(rowCount);
  // The costs less the row, by variable, and then with each activity written out in the columns.
  let size = 1.0;
  for (let v = 0; v < columnCount + rowCount; v++) scratch[v] = cost[v];
  for (let k = 0; k < columnCount; k++) {
    scratch[nonbasic[k]] -= reduced[k];
    size = max(size, abs(reduced[k]));
  }
  for (let i = 0; i < rowCount; i++) {
    const multiplier = scratch[columnCount + i];
    if (multiplier === 0) continue;
    for (let at = starts[i], end = starts[i + 1]; at < end; at++) scratch[columns[at]] += multiplier * coefficients[at];
  }
  let worst = 0.0;
  for (let j = 0; j < columnCount; j++) worst = max(worst, abs(scratch[j]) / size);
  if (worst < 1e-15) return worst;
  for (let k = 0; k < columnCount; k++) if (nonbasic[k] < columnCount) reduced[k] += scratch[nonbasic[k]];
  for (let i = 0; i < rowCount; i++) {
    if (basic[i] < columnCount && scratch[basic[i]] !== 0) addMultiple(reduced, scratch[basic[i]], row(i));
  }
  radius[rowCount] = Infinity;
  return worst;
}
