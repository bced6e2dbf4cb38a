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

function pairs(vector: readonly bigint[]): string {
  let text = "";
  for (let k = 0; k < vector.length; k++) if (vector[k] !== 0n) text += ` ${k} ${vector[k]}`;
  return text;
}

/** A line that is written out only if it is read, since long numbers take time to print. */
function lazy(text: () => string): Proof {
  return {
    *[Symbol.iterator]() {
      yield text();
    },
  };
}

export function leafLine(leaf: Leaf, open = false): string {
  if (leaf.rule === "crossed") return `crossed ${leaf.variable}\n`;
  const { numerators, denominator } = leaf.multipliers;
  return `${leaf.rule === "farkas" ? "farkas" : `${open ? "open" : "bound"} ${denominator}`}${pairs(numerators)}\n`;
}

export function leafProof(leaf: Leaf, open = false): Proof {
  return lazy(() => leafLine(leaf, open));
}

export function pointProof(point: (Quotients & Partial<Policy>) | undefined, ray?: Quotients): Proof {
  if (!point) return "none\n";
  return lazy(() => {
    const slopes = [...(point.slopes ?? [])].map(([datum, slope]) => `slope ${datum}${pairs(slope)}\n`);
    return `point ${point.denominator}${pairs(point.numerators)}\n${slopes.join("")}${ray ? `ray${pairs(ray.numerators)}\n` : ""}`;
  });
}
