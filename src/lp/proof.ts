// The lines of a `linear` certificate.
import type { Quotients } from "../check/linear/ratio.ts";
import type { Policy } from "../check/linear/values.ts";
import type { Proof } from "../model/work.ts";

/** Why nothing in a box is below its bound. */
export type Leaf =
  | { readonly rule: "bound"; readonly multipliers: Quotients }
  | { readonly rule: "farkas"; readonly multipliers: Quotients }
  | { readonly rule: "crossed"; readonly variable: number };

/** The bound that the ranges of the variables give alone. */
export function bareLeaf(rowCount: number): Leaf & { readonly rule: "bound" } {
  return { rule: "bound", multipliers: { numerators: new Array(rowCount).fill(0n), denominator: 1n } };
}

const LINE_LENGTH = 1 << 16;

/** `head` and the entries of `vector` that are not 0. It is lazy, since long numbers take time to print. */
function vectorLines(head: () => string, vector: readonly bigint[]): Iterable<string> {
  return {
    *[Symbol.iterator]() {
      let line = head();
      for (let k = 0; k < vector.length; k++) {
        if (vector[k] === 0n) continue;
        if (line.length > LINE_LENGTH) {
          yield `${line}\n`;
          line = "more";
        }
        line += ` ${k} ${vector[k]}`;
      }
      yield `${line}\n`;
    },
  };
}

export function leafProof(leaf: Leaf, open = false): Iterable<string> {
  if (leaf.rule === "crossed") return [`crossed ${leaf.variable}\n`];
  const { numerators, denominator } = leaf.multipliers;
  return vectorLines(
    () => (leaf.rule === "farkas" ? "farkas" : `${open ? "open" : "bound"} ${denominator}`),
    numerators,
  );
}

export function pointProof(point: (Quotients & Partial<Policy>) | undefined, ray?: Quotients): Proof {
  if (!point) return "none\n";
  return [
    vectorLines(() => `point ${point.denominator}`, point.numerators),
    [...(point.slopes ?? [])].map(([datum, slope]) => vectorLines(() => `slope ${datum}`, slope)),
    ray ? vectorLines(() => "ray", ray.numerators) : [],
  ];
}
