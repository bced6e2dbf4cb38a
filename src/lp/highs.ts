import type { Highs, Model } from "highs";
import { AT_LOWER, AT_UPPER, BASIC, type Basis, type FloatProgram } from "./basis.ts";
import type { BasisProposer } from "./context.ts";

const [SIMPLEX_INTERRUPT, IPM_INTERRUPT] = [1, 2];

/** The variable with the largest entry, among the basic ones or among the others. */
function largest(entries: Float64Array, basis: Basis, basic: boolean): number {
  const sizes = entries.map((entry, v) => ((basis[v] === BASIC) === basic ? Math.abs(entry) : -1));
  return sizes.reduce((best, size, v) => (size > sizes[best] ? v : best), 0);
}

/** A Farkas ray is a row of the tableau, and has one basic variable. A primal ray is a column, and has one other. */
function culpritOf(model: Model, program: FloatProgram, basis: Basis, infeasible: boolean): number | undefined {
  const { columnCount, starts, columns, coefficients } = program;
  const ray = infeasible ? model.getDualRay() : model.getPrimalRay();
  if (!ray) return undefined;
  const entries = new Float64Array(basis.length);
  entries.set(ray.values, infeasible ? columnCount : 0);
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      if (infeasible) entries[columns[at]] += coefficients[at] * entries[columnCount + i];
      else entries[columnCount + i] += coefficients[at] * entries[columns[at]];
    }
  }
  return largest(entries, basis, infeasible);
}

/** Asks a started HiGHS for a basis. */
export function highsProposer(highs: Highs): BasisProposer {
  const { modelStatus, basisStatus } = highs.constants;
  return (program, stopped, optimalOnly) => {
    const { columnCount, starts, columns, coefficients, cost, lower, upper } = program;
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
        const run = () => model.run({ [SIMPLEX_INTERRUPT]: poll, [IPM_INTERRUPT]: poll }).modelStatus;
        model.options.set({ output_flag: false, primal_feasibility_tolerance: 1e-9, dual_feasibility_tolerance: 1e-9 });
        let status = run();
        if (status !== modelStatus.optimal && optimalOnly) return undefined;
        if (status !== modelStatus.optimal && !stopped()) {
          // Presolve can see that there is no optimum, but it leaves no basis that shows why.
          model.options.set({ presolve: "off" });
          model.clearSolver();
          status = run();
        }
        if (stopped()) return undefined;
        const { colStatus, rowStatus } = model.getBasis();
        const basis = Int32Array.from([...colStatus, ...rowStatus], (own) =>
          own === basisStatus.basic ? BASIC : own === basisStatus.upper ? AT_UPPER : AT_LOWER,
        );
        const hasRay = status === modelStatus.infeasible || status === modelStatus.unbounded;
        return {
          basis,
          culprit: hasRay ? culpritOf(model, program, basis, status === modelStatus.infeasible) : undefined,
        };
      });
    } catch {
      // It refuses numbers outside its own range. Its answer is only a hint, and the solver has other ways to one.
      return undefined;
    }
  };
}
