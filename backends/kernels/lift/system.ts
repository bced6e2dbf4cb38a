// One sparse system of whole numbers at a time.
import { Elimination } from "./elimination";
import { Lifting } from "./lifting";
import { Entries, quotient, reduce, setPrime } from "./residues";

let factors = changetype<Elimination>(0);
let entries = changetype<Entries>(0);
/** The power of the prime that each of `entries` counts. */
let powers = changetype<i32[]>(0);
let direct: Lifting | null = null;
let reverse: Lifting | null = null;
let current = changetype<Lifting>(0);

/** Frees all memory, and starts a matrix of zeros. */
export function begin(rowCount: i32, columnCount: i32, prime: f64): void {
  heap.reset();
  setPrime(prime);
  factors = new Elimination(rowCount, columnCount);
  entries = new Entries();
  powers = [];
  direct = null;
  reverse = null;
}

/** Adds `value`, of size at most 2^52, times a power of the prime to an entry. Each entry gets the power 0 once at most. */
export function addEntry(row: i32, column: i32, power: i32, value: f64): void {
  for (; value !== 0; power++) {
    const digit = reduce(value);
    value = quotient(value);
    if (digit === 0) continue;
    if (power === 0) factors.add(row, column, digit);
    entries.add(row, column, digit);
    powers.push(power);
  }
}

/** Eliminates for about `budget` operations. True if there is more to do. */
export function eliminate(budget: f64): bool {
  const limit = factors.operations + budget;
  while (factors.step()) if (factors.operations > limit) return true;
  return false;
}

export function rank(): i32 {
  return factors.rowOrder.length;
}

export function pivotRow(step: i32): i32 {
  return factors.rowOrder[step];
}

export function pivotColumn(step: i32): i32 {
  return factors.columnOrder[step];
}

/** Starts a solve with a regular matrix, or with its transpose. Returns the address of each step's digits. */
export function startSolve(transposed: bool): usize {
  if (transposed && !reverse) reverse = new Lifting(factors, entries, powers, true);
  if (!transposed && !direct) direct = new Lifting(factors, entries, powers, false);
  current = changetype<Lifting>(transposed ? reverse : direct);
  current.restart();
  return changetype<usize>(current.digits);
}

export function stepCost(): i32 {
  return current.cost();
}

export function addRight(i: i32, digit: f64): void {
  current.addRight(i, digit);
}

export function step(): f64 {
  return current.step();
}
