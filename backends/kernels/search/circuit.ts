// The circuit of src/model/circuit.ts in linear memory, and the state that all contractors share.
import { INF, Range } from "./rounding.ts";

// src/search/engine.ts has the same numbers.
export const VARIABLE = 0;
export const CONSTANT = 1;
export const SUM = 2;
export const MUL = 3;
export const DIV = 4;
export const POWN = 5;
export const POW = 6;
export const MIN = 7;
export const MAX = 8;
export const ABS = 9;
export const SQRT = 10;
export const EXP = 11;
export const LOG = 12;
export const SIN = 13;
export const COS = 14;
export const XLOGX = 15;
export const OTHER = 16;

// Regularity: a function is defined and continuous on a box, or also differentiable round it.
export const IRREGULAR = 0;
export const CONTINUOUS = 1;
export const SMOOTH = 2;

// What a row asks of its value.
export const BELOW = 0;
export const AT_MOST = 1;
export const EQUAL = 2;
export const OBJECTIVE = 3;
export const DERIVATIVE = 4;

export type Floats = StaticArray<f64>;
export type Ints = StaticArray<i32>;

/** The value of a field that is set before it is read. */
export function unset<T>(): T {
  return changetype<T>(0);
}

export class Gate extends Range {
  /** The range before anything narrowed it; for a constant, its value. */
  plainLo: f64 = 0;
  plainHi: f64 = 0;
  op: i32 = VARIABLE;
  /** An exponent, a sum's number of terms, or a constant's regularity. */
  n: i32 = 0;
  a: Gate = unset<Gate>();
  b: Gate = unset<Gate>();
  terms: StaticArray<Gate> = unset<StaticArray<Gate>>();
  /** Each factor and the constant is within an ulp of the exact one, and is 0 or between TINY and HUGE. */
  factors: Floats = unset<Floats>();
  index: i32 = 0;
  constant: f64 = 0;
  /** Scratch of the sweeps that run from the roots to the variables. */
  weightLo: f64 = 0;
  weightHi: f64 = 0;
  /** In the linear relaxation the gate is `centre + radius * t`, where t is its column. */
  column: i32 = 0;
  centre: f64 = 0;
  radius: f64 = 0;
}

export class Row {
  index: i32 = 0;
  kind: i32 = 0;
  root: Gate = unset<Gate>();
  gates: StaticArray<Gate> = unset<StaticArray<Gate>>();
  variables: Ints = unset<Ints>();
  /** What one sweep costs, in gates and terms. */
  cost: i32 = 0;
  queued: bool = false;
  /** The last Newton test was about this equation. */
  solved: bool = false;
  /** Ranges of the slopes by `variables`, as pairs. */
  slopes: Floats = unset<Floats>();
}

export class Variable {
  integer: bool = false;
  /** It is never an unknown of Newton's method: interval data, or a variable with equal bounds. */
  given: bool = false;
  /** The objective is stationary by it at a minimiser in the current box, unless it is at a bound. */
  free: bool = false;
  /** Each declared bound lies between its outer and its inner end. */
  outerLo: f64 = -INF;
  innerLo: f64 = -INF;
  innerHi: f64 = INF;
  outerHi: f64 = INF;
  rows: StaticArray<Row> = unset<StaticArray<Row>>();
}

export class Model {
  /** The number of variables. The objective's range follows theirs in a box. */
  size: i32 = 0;
  objectiveRow: i32 = 0;
  /** Whether a point whose objective equals the cutoff is sought. */
  inclusive: bool = false;
  /** Whether the minimum is known to be attained, so that rows of derivatives may be used. */
  attained: bool = false;
  /** Whether every sweep since this was last set to SMOOTH was that regular. */
  regularity: i32 = 0;
  /** Gates and matrix entries handled so far: a clock that runs the same on every machine. */
  work: f64 = 0;
  gates: StaticArray<Gate> = unset<StaticArray<Gate>>();
  rows: StaticArray<Row> = unset<StaticArray<Row>>();
  variables: StaticArray<Variable> = unset<StaticArray<Variable>>();
  /** The conditions and the objective together, over all variables. */
  whole: Row = unset<Row>();
  /** The box that is being contracted. */
  box: Floats = unset<Floats>();
}

export const model = changetype<Model>(memory.data(offsetof<Model>(), 16));

export function floats(length: i32): Floats {
  return new StaticArray<f64>(length);
}

export function ints(length: i32): Ints {
  return new StaticArray<i32>(length);
}

export function copy(to: Floats, from: Floats): void {
  for (let k = 0, length = from.length; k < length; k++) to[k] = from[k];
}

/** A point of [lo, hi] near its centre, or near its finite end. */
export function middle(lo: f64, hi: f64): f64 {
  if (lo === -INF || hi === INF) return max(lo, min(hi, 0));
  return max(lo, min(hi, 0.5 * lo + 0.5 * hi));
}
