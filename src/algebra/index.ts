export {
  addPolynomials,
  constantPolynomial,
  differentiatePolynomial,
  evaluatePolynomial,
  multiplyPolynomials,
  type Polynomial,
  polynomialOf,
  scalePolynomial,
  subtractPolynomials,
  type Term,
  totalDegree,
  variablePolynomial,
} from "../model/polynomial.ts";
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
