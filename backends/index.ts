export type { Arithmetic, Elementary, Enclosing, Real } from "./arithmetic.ts";
export { type Computation, type CrossCheck, crossCheck, type WrongComparison } from "./cross-check.ts";
export { decimalDown, decimalUp } from "./decimal.ts";
export { type ErrorCode, SureboundError } from "./error.ts";
export { float } from "./float.ts";
export { type Interval, type IntervalArithmetic, interval } from "./interval.ts";
export { type Precise, type PreciseInterval, precise } from "./precise.ts";
export { rational } from "./rational.ts";
