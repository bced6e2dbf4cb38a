// Forward-backward propagation over the rows, the first-order conditions, and shaving.
import {
  BELOW,
  copy,
  DERIVATIVE,
  EQUAL,
  Floats,
  floats,
  middle,
  model,
  OBJECTIVE,
  Row,
  SMOOTH,
  unset,
} from "./circuit.ts";
import { line, mark, PIECE, rewind, SLICES, STATIONARY, write, writeRevision } from "./log.ts";
import { INF, least, most } from "./rounding.ts";
import { backward, forward, narrow } from "./sweeps.ts";

/** A revision is kept, and costs the checker a sweep, only if it cuts this share off some range. */
export const WORTH_KEEPING: f64 = 0.02;
/** A cut of this share wakes the other rows of a variable. */
const WORTH_SPREADING: f64 = 0.1;

let queue = unset<StaticArray<Row>>();
let head = 0;
let waiting = 0;
let unsliced = unset<Floats>();
let hull = unset<Floats>();

export function preparePropagation(): void {
  queue = new StaticArray<Row>(model.rows.length);
  head = 0;
  waiting = 0;
  unsliced = floats(model.box.length);
  hull = floats(model.box.length);
}

/** The share of [lo, hi] that is cut off by going to [newLo, newHi]. Of a half line, a doubling of its end is half. */
export function shareCut(lo: f64, hi: f64, newLo: f64, newHi: f64): f64 {
  if (newLo <= lo && newHi >= hi) return 0;
  if (hi - lo < INF) return (most(newLo - lo, 0) + most(hi - newHi, 0)) / (hi - lo);
  if ((lo === -INF && newLo > lo) || (hi === INF && newHi < hi)) return 1;
  return newLo > lo ? (newLo - lo) / (1 + abs(lo) + abs(newLo)) : (hi - newHi) / (1 + abs(hi) + abs(newHi));
}

/** Cuts variable i of the box down to [lo, hi]. False if nothing is left. */
export function restrict(i: i32, lo: f64, hi: f64): bool {
  const box = model.box;
  const integer = model.variables[i].integer;
  if (lo > box[2 * i]) box[2 * i] = integer ? ceil(lo) : lo;
  if (hi < box[2 * i + 1]) box[2 * i + 1] = integer ? floor(hi) : hi;
  return box[2 * i] <= box[2 * i + 1];
}

export function exceedsCutoff(lower: f64): bool {
  const cutoff = model.box[2 * model.size + 1];
  return model.inclusive ? lower > cutoff : lower >= cutoff;
}

/** The share of the objective's range that a new lower bound cuts off. */
export function shareRaised(lower: f64): f64 {
  return shareCut(model.box[2 * model.size], model.box[2 * model.size + 1], lower, INF);
}

export function raiseObjective(lower: f64): bool {
  if (lower > model.box[2 * model.size]) model.box[2 * model.size] = lower;
  return !exceedsCutoff(lower);
}

/** Whether variable i may be at its lower or its upper bound in the box. */
export function touchesLower(i: i32): bool {
  return model.box[2 * i] <= model.variables[i].innerLo && model.variables[i].innerLo > -INF;
}

export function touchesUpper(i: i32): bool {
  return model.box[2 * i + 1] >= model.variables[i].innerHi && model.variables[i].innerHi < INF;
}

/** After a forward sweep: cuts a condition or the objective down to what is sought. */
export function impose(row: Row): bool {
  const root = row.root;
  if (row.kind === OBJECTIVE) return !exceedsCutoff(root.lo) && narrow(root, -INF, model.box[2 * model.size + 1]);
  return narrow(root, row.kind === EQUAL ? 0 : -INF, 0) && (row.kind !== BELOW || root.lo < 0);
}

function wake(row: Row): void {
  if (row.queued || (row.kind === DERIVATIVE && !model.variables[row.index - model.objectiveRow - 1].free)) return;
  row.queued = true;
  const at = head + waiting++;
  queue[at < queue.length ? at : at - queue.length] = row;
}

export function wakeRowsOf(i: i32): void {
  const rows = model.variables[i].rows;
  for (let k = 0, count = rows.length; k < count; k++) wake(rows[k]);
}

export function wakeAll(): void {
  for (let j = 0; j < model.rows.length; j++) wake(model.rows[j]);
}

/** The derivative by a free variable is 0 at a minimiser, unless it pushes the variable against a bound. */
function imposeStationary(row: Row, i: i32): bool {
  return narrow(row.root, touchesUpper(i) ? -INF : 0, touchesLower(i) ? INF : 0);
}

function revise(row: Row): bool {
  const box = model.box;
  const root = row.root;
  const own = row.index - model.objectiveRow - 1;
  let alive = forward(row, box) && (own < 0 ? impose(row) : imposeStationary(row, own));
  const pinned = alive && own >= 0 && (root.lo > 0 || root.hi < 0);
  let keep = !alive || (row.kind === OBJECTIVE && shareRaised(root.lo) > WORTH_KEEPING);
  if (pinned) {
    const variable = model.variables[own];
    const lo = root.lo > 0 ? variable.outerLo : variable.innerHi;
    const hi = root.lo > 0 ? variable.innerLo : variable.outerHi;
    keep = box[2 * own] < lo || box[2 * own + 1] > hi;
    alive = restrict(own, lo, hi);
    if (keep) wakeRowsOf(own);
  } else if (
    alive &&
    (root.lo > root.plainLo || root.hi < root.plainHi || model.regularity === 0 || root.index < model.size)
  ) {
    // The least cut counts if it may be the one that leaves the edge of a function's domain behind.
    const worth = model.regularity === 0 ? 0 : WORTH_KEEPING;
    alive = backward(row);
    const variables = row.variables;
    for (let k = 0, count = variables.length; alive && k < count; k++) {
      const i = variables[k];
      const gate = model.gates[i];
      const lo = box[2 * i];
      const hi = box[2 * i + 1];
      if (shareCut(lo, hi, gate.lo, gate.hi) <= (model.variables[i].integer ? 0 : worth)) continue;
      keep = true;
      alive = restrict(i, gate.lo, gate.hi);
      if (shareCut(lo, hi, box[2 * i], box[2 * i + 1]) > WORTH_SPREADING) wakeRowsOf(i);
    }
  }
  if (keep || !alive) writeRevision(row.index);
  if (keep && alive && row.kind === OBJECTIVE) raiseObjective(root.lo);
  return alive;
}

/** Revises the rows that are awake until none is, or until it has gone on long enough. */
export function propagate(): bool {
  let alive = true;
  for (let budget = 40 * queue.length + 100; waiting > 0; budget--) {
    const row = queue[head];
    head = head + 1 === queue.length ? 0 : head + 1;
    waiting--;
    if (alive && budget > 0) alive = revise(row);
    row.queued = false;
  }
  return alive;
}

export function clearFree(): void {
  for (let i = 0; i < model.size; i++) model.variables[i].free = false;
}

/** Finds the variables that can move alone without breaking a condition, and wakes their derivatives. */
export function findFree(): bool {
  if (!model.attained) return false;
  let count = 0;
  for (let i = 0; i < model.size; i++) {
    model.variables[i].free = !model.variables[i].integer;
    count += <i32>model.variables[i].free;
  }
  for (let j = 0; j <= model.objectiveRow && count > 0; j++) {
    const row = model.rows[j];
    const smooth = row.kind !== EQUAL && forward(row, model.box) && model.regularity === SMOOTH;
    if (j === model.objectiveRow && !smooth) count = 0;
    if (j === model.objectiveRow || (smooth && row.root.hi < 0)) continue;
    for (let k = 0; k < row.variables.length; k++) {
      count -= <i32>model.variables[row.variables[k]].free;
      model.variables[row.variables[k]].free = false;
    }
  }
  if (count === 0) {
    clearFree();
    return false;
  }
  line(STATIONARY);
  for (let i = 0; i < model.size; i++) wake(model.rows[model.objectiveRow + 1 + i]);
  return true;
}

/** Cut k of `pieces` through [lo, hi]. A range that spans orders of magnitude is cut evenly in their logarithm. */
function cut(lo: f64, hi: f64, k: i32, pieces: i32): f64 {
  if (k === 0) return lo;
  if (k === pieces) return hi;
  if (hi - lo > 16 * (1 + most(0, most(lo, -hi)))) {
    const from = copysign(NativeMath.log(1 + abs(lo)), lo);
    const to = copysign(NativeMath.log(1 + abs(hi)), hi);
    const at = from + ((to - from) * k) / pieces;
    return most(lo, least(hi, copysign(NativeMath.exp(abs(at)) - 1, at)));
  }
  return least(hi, lo + ((hi - lo) * k) / pieces);
}

/** Cuts variable i into pieces, propagates in each, and keeps the hull of what is left. */
export function shave(i: i32, pieces: i32): bool {
  const box = model.box;
  const lo = box[2 * i];
  const hi = box[2 * i + 1];
  if (!(hi - lo < INF) || middle(lo, hi) === lo) return true;
  const start = mark();
  line(SLICES);
  write(i);
  for (let k = 1; k < pieces; k++) write(cut(lo, hi, k, pieces));
  copy(unsliced, box);
  let alive = false;
  let useful = true;
  for (let k = 0; k < pieces && useful; k++) {
    line(PIECE);
    copy(box, unsliced);
    model.work += model.size;
    if (!restrict(i, cut(lo, hi, k, pieces), cut(lo, hi, k + 1, pieces))) continue;
    wakeRowsOf(i);
    if (!propagate()) continue;
    useful = false;
    for (let v = 0; v < box.length; v += 2) {
      hull[v] = alive ? least(hull[v], box[v]) : box[v];
      hull[v + 1] = alive ? most(hull[v + 1], box[v + 1]) : box[v + 1];
      if (shareCut(unsliced[v], unsliced[v + 1], hull[v], hull[v + 1]) > 2 * WORTH_KEEPING) useful = true;
    }
    alive = true;
  }
  copy(box, useful && alive ? hull : unsliced);
  if (useful) mark();
  else rewind(start);
  return alive;
}
