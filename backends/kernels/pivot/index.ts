export {
  continueInstall,
  finishInstall,
  gatherValues,
  place,
  priceOut,
  refineCosts,
  refineValues,
  startInstall,
} from "./basis";
export { chooseRow, countFlippable, dual, flipToCheaperEnds, startDual } from "./dual";
export { pivot, startSharing, updateRows } from "./pivot";
export { chooseImproving, primal } from "./primal";
export {
  basic,
  cells,
  coefficients,
  columns,
  cost,
  layout,
  lower,
  nonbasic,
  radius,
  starts,
  status,
  stride,
  uncertainty,
  upper,
  value,
} from "./state";
export { blockedAt, blockedDirection, steps } from "./steps";
