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
export {
  type ControlStep,
  type Move,
  type PredictiveController,
  predictiveController,
  type StepOptions,
} from "./predictive/controller.ts";
export type { PredictiveModel } from "./predictive/model.ts";
export type { LinearDynamics, MatrixInput, PolynomialInput, Rates, TransferFunction } from "./problems.ts";
