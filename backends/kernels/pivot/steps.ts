// What the dual and the primal simplex share. Nothing here or in them is trusted: they only choose pivots.
import { pivot } from "./pivot";
import {
  AT_LOWER,
  AT_UPPER,
  BASIC,
  basic,
  basicLower,
  basicUpper,
  basicValue,
  lower,
  nonbasic,
  rest,
  resting,
  row,
  rowCount,
  status,
  upper,
} from "./state";

export const TOLERANCE: f64 = 1e-9;
/** Smaller entries are never pivots. */
export const SMALLEST_PIVOT: f64 = 1e-9;

// How a run of steps ends.
export const DONE = 0;
export const BLOCKED = 1;
export const PAUSED = 2;

/** The number of steps so far. */
export let steps = 0;
/** After BLOCKED: the row that cannot reach its range, or the column that can move for ever. */
export let blockedAt = 0;
/** After BLOCKED: 1 if that variable wants to rise, else -1. */
export let blockedDirection: f64 = 0;

export function block(position: i32, direction: f64): i32 {
  blockedAt = position;
  blockedDirection = direction;
  return BLOCKED;
}

export function countStep(): void {
  steps++;
}

/** Carries a change of the q-th nonbasic variable over to the basic ones. */
export function move(q: i32, change: f64): void {
  const values = basicValue;
  if (change !== 0) for (let i = 0, end = rowCount; i < end; i++) values[i] += change * row(i)[q];
}

/** Sends the q-th nonbasic variable to its other end. */
export function flip(q: i32): void {
  const before = resting[q];
  status[nonbasic[q]] = AT_UPPER - status[nonbasic[q]];
  rest(q);
  move(q, resting[q] - before);
}

/** Changes the variable of column q by `change`, and exchanges it with that of row r, which stays at the given end. */
export function exchange(r: i32, q: i32, change: f64, atUpper: bool): void {
  const entering = nonbasic[q];
  move(q, change);
  const left = basicValue[r];
  basicValue[r] = resting[q] + change;
  basicLower[r] = lower[entering];
  basicUpper[r] = upper[entering];
  status[entering] = BASIC;
  status[basic[r]] = atUpper ? AT_UPPER : AT_LOWER;
  pivot(r, q);
  rest(q);
  resting[q] = left;
}
