import code from "./generated/pivot.js";
import { instantiate, type Kernel } from "./load.ts";

interface Global {
  readonly value: number;
}

type DoubleArray = "cells" | "coefficients" | "cost" | "lower" | "radius" | "uncertainty" | "upper" | "value";
type IndexArray = "basic" | "columns" | "nonbasic" | "starts" | "status";

/** The exports of pivot/index.ts, which says what each does. The arrays are addresses, set by `layout`. */
export interface PivotKernel extends Kernel, Readonly<Record<DoubleArray | IndexArray, Global>> {
  readonly stride: Global;
  readonly steps: Global;
  readonly blockedAt: Global;
  readonly blockedDirection: Global;
  layout(rows: number, columns: number, entries: number): number;
  startInstall(): void;
  continueInstall(budget: number): number;
  finishInstall(): void;
  priceOut(): void;
  place(): void;
  gatherValues(): void;
  refineValues(): number;
  refineCosts(): number;
  chooseRow(): number;
  chooseImproving(): number;
  countFlippable(): number;
  flipToCheaperEnds(): number;
  startDual(): void;
  dual(budget: number): number;
  primal(budget: number): number;
  pivot(row: number, column: number): void;
  startSharing(): void;
  updateRows(first: number, end: number): void;
}

/** Views of a kernel's arrays. */
export type PivotArrays = Readonly<Record<DoubleArray, Float64Array> & Record<IndexArray, Int32Array>>;

const PAGE = 1 << 16;

export function pivotKernel(simd = true): PivotKernel {
  return instantiate<PivotKernel>(code, { pivot: { shareRows: () => undefined } }, simd);
}

/** Makes room in `kernel` for a program of this size. Earlier views are void. */
export function allocate(kernel: PivotKernel, rows: number, columns: number, entries: number): PivotArrays {
  const missing = (kernel.layout(rows, columns, entries) >>> 0) - kernel.memory.buffer.byteLength;
  if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));
  const { buffer } = kernel.memory;
  const doubles = (name: DoubleArray, length: number) => new Float64Array(buffer, kernel[name].value, length);
  const indices = (name: IndexArray, length: number) => new Int32Array(buffer, kernel[name].value, length);
  return {
    starts: indices("starts", rows + 1),
    columns: indices("columns", entries),
    coefficients: doubles("coefficients", entries),
    uncertainty: doubles("uncertainty", rows + 1),
    lower: doubles("lower", columns + rows),
    upper: doubles("upper", columns + rows),
    cost: doubles("cost", columns + rows),
    value: doubles("value", columns + rows),
    status: indices("status", columns + rows),
    basic: indices("basic", rows),
    nonbasic: indices("nonbasic", columns),
    radius: doubles("radius", rows + 1),
    cells: doubles("cells", (rows + 1) * kernel.stride.value),
  };
}
