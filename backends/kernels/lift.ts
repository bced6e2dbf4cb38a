import code from "./generated/lift.js";
import { instantiate, type Kernel } from "./load.ts";

/** The exports of lift/index.ts, which says what each does. Flags are 0 or 1. */
export interface LiftKernel extends Kernel {
  begin(rowCount: number, columnCount: number, prime: number): void;
  addEntry(row: number, column: number, power: number, value: number): void;
  eliminate(budget: number): number;
  rank(): number;
  pivotRow(step: number): number;
  pivotColumn(step: number): number;
  startSolve(transposed: number): number;
  stepCost(): number;
  addRight(row: number, digit: number): void;
  step(): number;
  readonly negative: { readonly value: number };
  reserveDigits(digits: number): number;
  readNumber(second: number, digits: number): void;
  descend(bits: number, track: number): void;
  writeNumber(which: number): number;
}

export function liftKernel(simd = true): LiftKernel {
  return instantiate<LiftKernel>(code, {}, simd);
}
