import type { Comparison } from "./problem.ts";

export type FormulaNode =
  | { readonly op: "atom"; readonly atom: Comparison }
  | { readonly op: "boolean"; readonly name: string }
  | { readonly op: "not" | "and" | "or"; readonly args: readonly number[] };

/** Boolean structure over comparisons. Operands come before their node, and the last node is the root. */
export type Formula = readonly FormulaNode[];
