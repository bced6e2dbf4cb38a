import type { Figure } from "../src/plot/figure.ts";

/** From the page to its worker. `check` is about the problem that was run last. */
export type Request =
  | { readonly kind: "run"; readonly text: string; readonly tolerance: string; readonly timeLimit: number }
  | { readonly kind: "cancel" | "check" };

/** From the worker to the page. Every request but `cancel` ends in one reply that is not `progress`. */
export type Reply =
  | { readonly kind: "progress" | "verdict"; readonly text: string }
  | { readonly kind: "error"; readonly text: string; readonly offset?: number }
  | {
      readonly kind: "result";
      readonly status: string;
      readonly text: string;
      readonly stats: string;
      readonly figure: Figure;
      readonly certificate?: Blob;
    };
