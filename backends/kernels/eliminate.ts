import code from "./generated/eliminate.js";
import { instantiate, type Kernel } from "./load.ts";

interface EliminateKernel extends Kernel {
  freeMemory(): number;
  subtract(row: number, multipliers: number, pivots: number, count: number, length: number): void;
}

/** Subtracts the pivot rows, times the multipliers that `row` holds from `at` on, from its entries from `rest` on. */
export type RowUpdate = (row: Float64Array, at: number, rest: number) => void;

const PAGE = 1 << 16;

/** Rows shorter than this are not worth the copy into the kernel. */
export const SHORTEST_KERNEL_ROW = 64;

/** Makes updates by panels of pivot rows, all of one length. Each panel voids the update that came before it. */
export function eliminator(simd = true): (pivots: readonly Float64Array[]) => RowUpdate {
  const kernel = instantiate<EliminateKernel>(code, {}, simd);
  return (pivots) => {
    const [count, { length }] = [pivots.length, pivots[0]];
    // An odd number of cache lines keeps the pivot rows in different sets of the cache.
    const stride = (Math.ceil(length / 8) | 1) * 8;
    const base = kernel.freeMemory();
    const size = (count + 1) * stride + count;
    const missing = base + 8 * size - kernel.memory.buffer.byteLength;
    if (missing > 0) kernel.memory.grow(Math.ceil(missing / PAGE));
    const memory = new Float64Array(kernel.memory.buffer, base, size).fill(0);
    for (let k = 0; k < count; k++) memory.set(pivots[k], (k + 1) * stride);
    const [result, multipliers] = [memory.subarray(0, length), (count + 1) * stride];
    return (row, at, rest) => {
      let any = false;
      for (let k = 0; k < count; k++) {
        memory[multipliers + k] = row[at + k];
        any ||= row[at + k] !== 0;
      }
      if (!any) return;
      result.set(row.subarray(rest, rest + length));
      kernel.subtract(base, base + 8 * multipliers, base + 8 * stride, count, stride);
      row.set(result, rest);
    };
  };
}
