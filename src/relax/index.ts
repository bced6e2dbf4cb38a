// surebound/bernstein: Bernstein forms and the relaxations that are built on them, over any backend.
export {
  type BernsteinForm,
  bernsteinForm,
  differentiateForm,
  elevateForm,
  evaluateForm,
  integrateForm,
  monotonicity,
  multiplyForms,
  rangeEnclosure,
  subdivideForm,
  vertexCondition,
} from "../bernstein/form.ts";
export { parsePolynomial } from "../bernstein/parse.ts";
export type { Box as Sides } from "../check/bernstein.ts";
export type { Polynomial } from "../model/polynomial.ts";
export type { PolynomialConstraint } from "./constraints.ts";
export { mourrainPavoneReduce } from "./curves.ts";
export { hullPrune } from "./hull-pruning.ts";
export { type BernsteinBound, type BernsteinBoundOptions, bernsteinBound } from "./inequalities.ts";
export type { RelaxationOptions } from "./options.ts";
export { polytopeRange, polytopeReduce, rltBound } from "./polytope.ts";
export { type Subdivision, type SubdivisionOptions, subdivisionSolve } from "./subdivision.ts";
