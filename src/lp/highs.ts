import type { Highs } from "highs";
import type { BasisProposer } from "./context.ts";

const [SIMPLEX_INTERRUPT, IPM_INTERRUPT] = [1, 2];
/** HiGHS's codes for a variable at its lower end, basic, and at its upper end are those of a `Basis`. */
const LAST_SHARED_STATUS = 2;

/** Asks a started HiGHS for a basis. */
export function highsProposer(highs: Highs): BasisProposer {
  return ({ columnCount, starts, columns, coefficients, cost, lower, upper }, stopped) => {
    const size = { numCols: columnCount, numRows: starts.length - 1 };
    const data = {
      ...size,
      colCost: cost,
      colLower: lower.subarray(0, columnCount),
      colUpper: upper.subarray(0, columnCount),
      rowLower: lower.subarray(columnCount),
      rowUpper: upper.subarray(columnCount),
      matrix: { ...size, format: "csr", starts, indices: columns, values: coefficients },
    } as const;
    const poll = (event: { interrupt(): void }): undefined => {
      if (stopped()) event.interrupt();
    };
    try {
      return highs.withModel(data, (model) => {
        model.options.set({ output_flag: false, primal_feasibility_tolerance: 1e-9, dual_feasibility_tolerance: 1e-9 });
        model.run({ [SIMPLEX_INTERRUPT]: poll, [IPM_INTERRUPT]: poll });
        if (model.getModelStatus() !== highs.constants.modelStatus.optimal && !stopped()) {
          // Presolve can see that there is no optimum, but it leaves no basis that shows why.
          model.options.set({ presolve: "off" });
          model.clearSolver();
          model.run({ [SIMPLEX_INTERRUPT]: poll });
        }
        const { colStatus, rowStatus } = model.getBasis();
        return Int32Array.from([...colStatus, ...rowStatus], (status) => (status > LAST_SHARED_STATUS ? 0 : status));
      });
    } catch {
      // It refuses numbers outside its own range. Its answer is only a hint, and the solver has other ways to one.
      return undefined;
    }
  };
}
