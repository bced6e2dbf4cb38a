// One dense tableau. Variables are numbered with the columns first and then the rows' activities. Row i reads
//   basic[i] = sum over k of cell(i, k) * nonbasic[k] + e z,
// where z lists all the variables and e is an unknown vector whose 2-norm is at most radius[i].
// Two more rows follow: the objective, and a copy of it with shifted costs that steers the dual simplex.

type Doubles = StaticArray<f64>;
type Indices = StaticArray<i32>;

export let rowCount = 0;
export let columnCount = 0;
/** The length of a stored row: a multiple of 8, padded with zeros. */
export let stride = 0;

// The program: sparse rows, and a bound on the 2-norm of each one's uncertainty (the objective's comes last).
export let starts = changetype<Indices>(0);
export let columns = changetype<Indices>(0);
export let coefficients = changetype<Doubles>(0);
export let uncertainty = changetype<Doubles>(0);

// By variable.
export let lower = changetype<Doubles>(0);
export let upper = changetype<Doubles>(0);
export let cost = changetype<Doubles>(0);
export let value = changetype<Doubles>(0);
export let scratch = changetype<Doubles>(0);
/** BASIC, AT_LOWER or AT_UPPER. */
export let status = changetype<Indices>(0);

// By row of the tableau.
export let basic = changetype<Indices>(0);
export let radius = changetype<Doubles>(0);
/** About 1 plus the squared length of the row. */
export let weight = changetype<Doubles>(0);
export let basicValue = changetype<Doubles>(0);
export let basicLower = changetype<Doubles>(0);
export let basicUpper = changetype<Doubles>(0);
export let rowScratch = changetype<Doubles>(0);

// By column of the tableau.
export let nonbasic = changetype<Indices>(0);
export let resting = changetype<Doubles>(0);
/** 1 where the variable may rise, else 0. */
export let mayRise = changetype<Doubles>(0);
/** -1 where the variable may fall, else 0. */
export let mayFall = changetype<Doubles>(0);
export let columnWeight = changetype<Doubles>(0);
export let columnScratch = changetype<Doubles>(0);
export let list = changetype<Indices>(0);

/** What the row updates of a pivot need to know, kept in memory so that other threads can read it. */
export let pivotData = changetype<Doubles>(0);
export let cells = changetype<Doubles>(0);

export const AT_LOWER = 0;
export const BASIC = 1;
export const AT_UPPER = 2;

let top: usize = 0;

function reserve<T>(length: i32): T {
  const start = top;
  top += (((length as usize) + 7) & ~7) << 3;
  return changetype<T>(start);
}

/** Places the arrays for a program of this size. Returns the bytes needed, which the caller provides. */
export function layout(rows: i32, width: i32, entries: i32): usize {
  rowCount = rows;
  columnCount = width;
  stride = (width + 7) & ~7;
  top = (__heap_base + 63) & ~63;
  pivotData = reserve<Doubles>(8);
  starts = reserve<Indices>(rows + 1);
  columns = reserve<Indices>(entries);
  coefficients = reserve<Doubles>(entries);
  uncertainty = reserve<Doubles>(rows + 1);
  lower = reserve<Doubles>(rows + width);
  upper = reserve<Doubles>(rows + width);
  cost = reserve<Doubles>(rows + width);
  value = reserve<Doubles>(rows + width);
  scratch = reserve<Doubles>(rows + width);
  status = reserve<Indices>(rows + width);
  basic = reserve<Indices>(rows);
  radius = reserve<Doubles>(rows + 2);
  weight = reserve<Doubles>(rows + 2);
  basicValue = reserve<Doubles>(rows + 2);
  basicLower = reserve<Doubles>(rows + 2);
  basicUpper = reserve<Doubles>(rows + 2);
  rowScratch = reserve<Doubles>(rows + 2);
  nonbasic = reserve<Indices>(stride);
  resting = reserve<Doubles>(stride);
  mayRise = reserve<Doubles>(stride);
  mayFall = reserve<Doubles>(stride);
  columnWeight = reserve<Doubles>(stride);
  columnScratch = reserve<Doubles>(stride);
  list = reserve<Indices>(stride);
  cells = reserve<Doubles>((rows + 2) * stride);
  return top;
}

export function row(i: i32): Doubles {
  return changetype<Doubles>(changetype<usize>(cells) + (((i * stride) as usize) << 3));
}

/** The entries k and k + 1. */
export function pair(array: Doubles, k: i32): v128 {
  return v128.load(changetype<usize>(array) + ((k as usize) << 3));
}

export function clear(array: Doubles, length: i32): void {
  memory.fill(changetype<usize>(array), 0, (length as usize) << 3);
}

/** Puts the k-th nonbasic variable at the end that its status names, or at the other, or at 0 if it has none. */
export function rest(k: i32): void {
  const variable = nonbasic[k];
  const low = lower[variable];
  const high = upper[variable];
  const atUpper = high < Infinity && (status[variable] === AT_UPPER || low === -Infinity);
  const at = atUpper ? high : low > -Infinity ? low : 0.0;
  status[variable] = atUpper ? AT_UPPER : AT_LOWER;
  resting[k] = at;
  mayRise[k] = at < high ? 1.0 : 0.0;
  mayFall[k] = at > low ? -1.0 : 0.0;
}
