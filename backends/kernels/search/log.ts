// The certificate lines of one call, as numbers: each line is its rule, its count of arguments, and the arguments.
import { copy, Floats, floats, unset } from "./circuit.ts";

// src/search/engine.ts has the words of these rules, in this order.
export const REVISE = 0;
export const SLICES = 1;
export const PIECE = 2;
export const STATIONARY = 3;
export const CENTRE = 4;
export const COMBINE = 5;
export const UNKNOWN = 6;
export const POLYTOPE = 7;
export const BOUND = 8;
export const RANGE_PLANE = 9;
export const CORNER_PLANE = 10;
export const TANGENT_PLANE = 11;
export const CHOICE_PLANE = 12;
export const LINE_PLANE = 13;

let entries = unset<Floats>();
let length = 0;
/** Where the last line starts, or -1 if nothing may be added to it. */
let last = -1;
let enabled = false;

export function prepareLog(): void {
  entries = floats(1024);
}

export function startLog(on: bool): void {
  enabled = on;
  rewind(0);
}

export function logAddress(): usize {
  return changetype<usize>(entries);
}

/** The end of the log. The line before it is closed, so that `rewind` to here undoes all that follows. */
export function mark(): i32 {
  last = -1;
  return length;
}

export function rewind(to: i32): void {
  length = to;
  last = -1;
}

function push(x: f64): void {
  if (length === entries.length) {
    const longer = floats(2 * length);
    copy(longer, entries);
    entries = longer;
  }
  entries[length++] = x;
}

export function line(rule: i32): void {
  if (!enabled) return;
  last = length;
  push(rule);
  push(0);
}

export function write(x: f64): void {
  if (!enabled) return;
  push(x);
  entries[last + 1] += 1;
}

/** Adds a row to the open `revise` or `piece` line, or starts one. */
export function writeRevision(row: i32): void {
  if (!enabled) return;
  if (last < 0 || (entries[last] !== REVISE && entries[last] !== PIECE)) line(REVISE);
  write(row);
}
