export { type Polynomial, scalePolynomial, type Term, totalDegree } from "../model/polynomial.ts";
export { type LinearSystemResult, solveLinearSystem } from "./linear-system.ts";
export {
  addVectors,
  dot,
  identityMatrix,
  type Matrix,
  matrixFrom,
  multiplyMatrices,
  multiplyMatrixVector,
  scaleVector,
  subtractVectors,
  transpose,
  type Vector,
  vectorFrom,
} from "./matrix.ts";
export {
  addPolynomials,
  constantPolynomial,
  differentiatePolynomial,
  evaluatePolynomial,
  multiplyPolynomials,
  polynomialOf,
  subtractPolynomials,
  variablePolynomial,
} from "./polynomials.ts";
