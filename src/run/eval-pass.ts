import { MAX_EXPONENT } from "../../backends/dyadic.ts";
import { SureboundError } from "../../backends/error.ts";
import { interruptible } from "../../backends/precise/interrupt.ts";
import { precise } from "../../backends/precise.ts";
import { type Reference, reference } from "../../backends/reference.ts";
import type { encloseIntegral } from "../equations/proof/quadrature.ts";
import { evaluateNode, MAX_EXACT_BITS } from "../model/evaluate.ts";
import { type Expr, type Node, operands } from "../model/expression.ts";

export interface PassOptions {
  readonly stopped?: () => string | undefined;
  /** From `loadEvaluation`. */
  readonly integrate?: typeof encloseIntegral;
}

/** One evaluation of a constant at one precision. */
export interface Pass {
  readonly value: Reference;
  /** The first fault that is not ruled out, such as "a division by zero". */
  readonly doubt?: string;
  /** The largest binary exponent of a part, in size, up to MAX_WORKING_BITS. Cancellation may cost that many bits. */
  readonly spread: number;
  /** A part is proved to overflow or underflow. */
  readonly outOfRange: boolean;
}

export const MAX_WORKING_BITS = 400_000;
/** The bits beyond those that are wanted at which a first pass works. */
export const GUARD_BITS = 32;

const FAULTS: Partial<Record<Node["op"], string>> = {
  div: "a division by zero",
  pown: "a negative power of zero",
  pow: "a power outside its domain (a positive base, or 0 with a positive exponent)",
  sqrt: "the square root of a negative number",
  log: "the logarithm of a number that is not positive",
  tan: "tan at one of its poles",
  asin: "asin of a number outside [-1, 1]",
  acos: "acos of a number outside [-1, 1]",
  gamma: "gamma at one of its poles",
  integral: "an integral that does not exist",
};

/** The nodes under `root` in the order of evaluation, with each integral as a leaf. */
function outerNodes(nodes: readonly Node[], root: Expr): Expr[] {
  const needed = new Set([root]);
  for (const k of needed) {
    if (nodes[k].op !== "integral") for (const operand of operands(nodes[k])) needed.add(operand);
  }
  return [...needed].sort((a, b) => a - b);
}

function walk(nodes: readonly Node[], root: Expr, bits: number, options: PassOptions, check: () => void): Pass {
  const [A, R] = [precise(bits), reference(bits, MAX_EXACT_BITS)];
  const { integrate, stopped } = options;
  const values: Reference[] = new Array(nodes.length);
  let doubt: string | undefined;
  let spread = 0;
  let outOfRange = false;
  for (const k of outerNodes(nodes, root)) {
    const node = nodes[k];
    check();
    values[k] =
      node.op === "integral" && integrate
        ? { range: integrate(A, nodes, k, { bits: bits - GUARD_BITS, stopped }) }
        : evaluateNode(R, node, values, []);
    const size = A.abs(values[k].range);
    if (A.isEmpty(size)) throw new SureboundError("value", `the expression is undefined: it has ${FAULTS[node.op]}`);
    if (!size.defined) doubt ??= FAULTS[node.op];
    if (size.lo.top >= MAX_EXPONENT || (size.hi.sign > 0 && size.hi.top <= 1 - MAX_EXPONENT)) outOfRange = true;
    else if (Math.abs(size.lo.top) < MAX_WORKING_BITS) spread = Math.max(spread, Math.abs(size.lo.top));
  }
  return { value: values[root], doubt, spread, outOfRange };
}

class Stopped extends Error {}

/** Evaluates `root` at `bits` bits; undefined if it is stopped first. It throws if the value is proved undefined. */
export function pass(nodes: readonly Node[], root: Expr, bits: number, options: PassOptions): Pass | undefined {
  // An integral stops by itself with the enclosure that it has, which is worth the few operations that remain.
  const check = (): void => {
    if (!options.integrate && options.stopped?.()) throw new Stopped();
  };
  try {
    return interruptible(check, () => walk(nodes, root, bits, options, check));
  } catch (error) {
    if (error instanceof Stopped) return undefined;
    throw error;
  }
}
