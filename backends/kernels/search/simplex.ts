// A small simplex for the relaxation of one box, in floats: its multipliers are only hints.
// Every column t lies in [-1, 1], and every row is lo <= a t <= hi; the first rows are the columns' own bounds. A
// basis is one tight row for each column. Its dense inverse is kept as edges: edge j moves basis row j alone.
import { Floats, floats, Ints, ints, model, unset } from "./circuit.ts";
import { addMultiple, at, clear, dot, padded, scaleRow } from "./dense.ts";
import { INF, least, most } from "./rounding.ts";

const FEASIBLE: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-9;

export const OPTIMAL = 0;
export const INFEASIBLE = 1;
export const STALLED = 2;

export class Tableau {
  columns: i32 = 0;
  stride: i32 = 0;
  rows: i32 = 0;
  /** Row r has the entries from starts[r] to starts[r + 1]. */
  starts: Ints = unset<Ints>();
  places: Ints = unset<Ints>();
  entries: Floats = unset<Floats>();
  lower: Floats = unset<Floats>();
  upper: Floats = unset<Floats>();
  activity: Floats = unset<Floats>();
  rates: Floats = unset<Floats>();
  /** 1 for a basis row at its lower end, -1 at its upper end, and 0 for the other rows. */
  sides: Floats = unset<Floats>();
  basis: Ints = unset<Ints>();
  edges: Floats = unset<Floats>();
  /** The cost is the sum of the basis rows times these. */
  multipliers: Floats = unset<Floats>();
  /** The entering row in terms of the basis rows. */
  shares: Floats = unset<Floats>();
  vertex: Floats = unset<Floats>();
  /** After INFEASIBLE: the row that cannot be met, and the side on which it fails. */
  conflict: i32 = 0;
  conflictSide: f64 = 0;
  pivots: f64 = 0;
}

export const lp = changetype<Tableau>(memory.data(offsetof<Tableau>(), 16));

export function prepareSimplex(columns: i32, rows: i32, entries: i32): void {
  lp.starts = ints(rows + 1);
  lp.places = ints(entries);
  lp.entries = floats(entries);
  lp.lower = floats(rows);
  lp.upper = floats(rows);
  lp.activity = floats(rows);
  lp.rates = floats(rows);
  lp.sides = floats(rows);
  lp.basis = ints(columns);
  lp.edges = floats(columns * padded(columns));
  lp.multipliers = floats(columns);
  lp.shares = floats(columns);
  lp.vertex = floats(padded(columns));
  lp.pivots = 0;
}

/** Starts a program that has only its columns' bounds. */
export function startProgram(columns: i32): void {
  lp.columns = columns;
  lp.stride = padded(columns);
  lp.rows = columns;
  for (let j = 0; j < columns; j++) {
    lp.starts[j + 1] = j + 1;
    lp.places[j] = j;
    lp.entries[j] = 1;
    lp.lower[j] = -1;
    lp.upper[j] = 1;
  }
}

/** Every row at the point or direction x. */
function applyRows(x: usize, result: Floats): void {
  const starts = lp.starts;
  const places = lp.places;
  const entries = lp.entries;
  const columns = lp.columns;
  memory.copy(at(result, 0), x, (<usize>columns) << 3);
  let k = columns;
  for (let r = columns, rows = lp.rows; r < rows; r++) {
    let sum: f64 = 0;
    for (const end = starts[r + 1]; k < end; k++) sum += entries[k] * load<f64>(x + ((<usize>places[k]) << 3));
    result[r] = sum;
  }
  model.work += (k + lp.rows) >> 2;
}

function findShares(r: i32): void {
  const shares = lp.shares;
  const columns = lp.columns;
  const step = (<usize>lp.stride) << 3;
  clear(at(shares, 0), columns);
  for (let k = lp.starts[r], end = lp.starts[r + 1]; k < end; k++) {
    const entry = lp.entries[k];
    let address = at(lp.edges, lp.places[k]);
    for (let j = 0; j < columns; j++, address += step) shares[j] += entry * load<f64>(address);
    model.work += 1 + (columns >> 3);
  }
}

/** Row r, whose shares are known, takes place q of the basis. */
function exchange(q: i32, r: i32, side: f64): void {
  const shares = lp.shares;
  const stride = lp.stride;
  const edge = at(lp.edges, q * stride);
  scaleRow(edge, 1 / shares[q], stride);
  const multiplier = lp.multipliers[q] / shares[q];
  for (let j = 0, columns = lp.columns; j < columns; j++) {
    const share = shares[j];
    if (j === q || abs(share) < 1e-14) continue;
    addMultiple(at(lp.edges, j * stride), edge, -share, stride);
    lp.multipliers[j] -= share * multiplier;
  }
  lp.multipliers[q] = multiplier;
  lp.sides[lp.basis[q]] = 0;
  lp.basis[q] = r;
  lp.sides[r] = side;
  lp.pivots += 1;
}

function isEquation(r: i32): bool {
  return lp.upper[r] - lp.lower[r] < FEASIBLE;
}

/** The dual simplex, from the corner of the columns' box that is best for `cost`. */
export function minimise(cost: Floats): i32 {
  const columns = lp.columns;
  clear(at(lp.edges, 0), columns * lp.stride);
  clear(at(lp.sides, 0), lp.rows);
  clear(at(lp.vertex, 0), lp.stride);
  for (let j = 0; j < columns; j++) {
    lp.basis[j] = j;
    lp.edges[j * lp.stride + j] = 1;
    lp.multipliers[j] = cost[j];
    lp.sides[j] = cost[j] >= 0 ? 1 : -1;
    lp.vertex[j] = -lp.sides[j];
  }
  for (let left = 6 * columns + 30; left > 0; left--) {
    applyRows(at(lp.vertex, 0), lp.activity);
    let r = -1;
    let worst = FEASIBLE;
    for (let k = 0, rows = lp.rows; k < rows; k++) {
      const violation = most(lp.lower[k] - lp.activity[k], lp.activity[k] - lp.upper[k]);
      if (violation <= worst || lp.sides[k] !== 0) continue;
      worst = violation;
      r = k;
    }
    if (r < 0) return OPTIMAL;
    const side: f64 = lp.activity[r] < lp.lower[r] ? 1 : -1;
    findShares(r);
    // Harris's test: the largest pivot among the rows whose multipliers reach 0 about first.
    let reach = INF;
    for (let j = 0; j < columns; j++) {
      const own = lp.sides[lp.basis[j]];
      const rate = side * own * lp.shares[j];
      if (rate > SMALLEST_PIVOT && !isEquation(lp.basis[j]))
        reach = least(reach, (most(own * lp.multipliers[j], 0) + 1e-11) / rate);
    }
    let q = -1;
    let largest = SMALLEST_PIVOT;
    for (let j = 0; j < columns; j++) {
      const own = lp.sides[lp.basis[j]];
      const rate = side * own * lp.shares[j];
      if (rate <= largest || own * lp.multipliers[j] > reach * rate || isEquation(lp.basis[j])) continue;
      largest = rate;
      q = j;
    }
    if (q < 0) {
      lp.conflict = r;
      lp.conflictSide = side;
      return INFEASIBLE;
    }
    exchange(q, r, side);
    addMultiple(at(lp.vertex, 0), at(lp.edges, q * lp.stride), side * worst, lp.stride);
  }
  return STALLED;
}

/**
 * The primal simplex from the current feasible vertex, for the cost sign * t[column]. It gives up, and returns
 * false, once that cost is below `enough`.
 */
export function pushColumn(column: i32, sign: f64, enough: f64): bool {
  const columns = lp.columns;
  const stride = lp.stride;
  const activity = lp.activity;
  const rates = lp.rates;
  for (let j = 0; j < columns; j++) lp.multipliers[j] = sign * lp.edges[j * stride + column];
  for (let left = 2 * columns + 10; left > 0; left--) {
    if (sign * lp.vertex[column] < enough) return false;
    let q = -1;
    let steepest: f64 = 0;
    for (let j = 0; j < columns; j++) {
      const multiplier = lp.multipliers[j];
      if (lp.sides[lp.basis[j]] * multiplier > -1e-8 || isEquation(lp.basis[j])) continue;
      const edge = at(lp.edges, j * stride);
      const steepness = (multiplier * multiplier) / dot(edge, edge, stride);
      if (steepness <= steepest) continue;
      steepest = steepness;
      q = j;
    }
    if (q < 0) return true;
    const leaving = lp.basis[q];
    const direction = lp.sides[leaving];
    applyRows(at(lp.edges, q * stride), rates);
    // The row that blocks first, each being given a little room, which favours large pivots.
    let r = leaving;
    let room = lp.upper[leaving] - lp.lower[leaving];
    let speed: f64 = 1;
    for (let k = 0, rows = lp.rows; k < rows; k++) {
      const rate = direction * rates[k];
      const size = abs(rate);
      if (size < SMALLEST_PIVOT) continue;
      const gap = most(rate > 0 ? lp.upper[k] - activity[k] : activity[k] - lp.lower[k], 0) + FEASIBLE;
      if (gap * speed >= room * size || lp.sides[k] !== 0) continue;
      r = k;
      room = gap;
      speed = size;
    }
    if (room === INF) return false;
    const step = (direction * most(room - FEASIBLE, 0)) / speed;
    addMultiple(at(lp.vertex, 0), at(lp.edges, q * stride), step, stride);
    addMultiple(at(activity, 0), at(rates, 0), step, padded(lp.rows));
    model.work += (lp.rows + columns) >> 2;
    if (r === leaving) lp.sides[r] = -direction;
    else {
      findShares(r);
      if (abs(lp.shares[q]) < 0.5 * SMALLEST_PIVOT) return false;
      exchange(q, r, direction * rates[r] > 0 ? -1 : 1);
    }
  }
  return true;
}
