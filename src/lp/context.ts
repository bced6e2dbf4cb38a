import type { PivotKernel } from "../../backends/kernels/pivot.ts";
import type { Context } from "../model/work.ts";
import type { Basis, FloatProgram, Proposal } from "./basis.ts";

/** Guesses a final basis. It gives up when `stopped`, and with `optimalOnly` if it sees no optimum. It is never trusted. */
export type BasisProposer = (
  program: FloatProgram,
  stopped: () => boolean,
  optimalOnly: boolean,
) => Proposal | undefined;

/** Where the basis comes from: the float tableau, HiGHS, or exact pivots alone. */
export const LINEAR_METHODS = ["tableau", "highs", "exact"];

export interface LentKernel {
  readonly kernel: PivotKernel;
  release(): void;
}

/** What the surroundings may lend to the linear solver. */
export interface LinearContext extends Context {
  readonly proposeBasis?: BasisProposer;
  /** Another solver's basis, to start from. */
  readonly start?: Basis;
  /** A kernel for a tableau of this many cells, if there is a quicker one than the plain one. */
  readonly lendKernel?: (cells: number) => LentKernel | undefined;
}

export function count(context: Pick<Context, "counts">, name: string, amount = 1): void {
  context.counts[name] = (context.counts[name] ?? 0) + amount;
}
