export type { LinearProgram, LpConstraint, LpNumber, LpVariable, LpVector } from "./api/arrays.ts";
export { type LpOptions, type LpSolverModel, linearProblem, solveLp } from "./api/solve.ts";
export { type BasisStatus, type LpAnswer, type LpVerdict, verifyLp, verifyLpSolver } from "./api/verify.ts";
