// Exact linear algebra for the simplex. A system and a run of Euclid's algorithm each take the whole memory.
export { descend, negative, readNumber, reserveDigits, writeNumber } from "./euclid";
export {
  addEntry,
  addRight,
  begin,
  eliminate,
  pivotColumn,
  pivotRow,
  rank,
  startSolve,
  step,
  stepCost,
} from "./system";
