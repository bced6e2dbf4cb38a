export {
  type ControlOptions,
  type ControlResult,
  findLyapunov,
  proveLyapunov,
  proveQuadraticallyStable,
  proveStable,
  quadraticMargin,
  stabilityMargin,
} from "./calls.ts";
export type { LinearSystem, MatrixInput, PolynomialInput, Rates, TransferFunction } from "./problems.ts";
