// A circuit as the numbers that backends/kernels/search/index.ts reads.
import type Fraction from "fraction.js";
import { type Interval, interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { GateRanges } from "../check/ranges.ts";
import type { Circuit, Row, Tape } from "../model/circuit.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import type { Gate } from "../model/gates.ts";
import type { System } from "../model/system.ts";

const CONSTANT = 1;
const OPERATIONS = [
  "var",
  "constant",
  "sum",
  "mul",
  "div",
  "pown",
  "pow",
  "min",
  "max",
  "abs",
  "sqrt",
  "exp",
  "log",
  "sin",
  "cos",
  "xlogx",
];
const ROW_KINDS = ["<", "<=", "=", "objective", "derivative"];
/** The kernel's error bounds hold for these exponents and for factors of these sizes. */
const MAX_EXPONENT = 1 << 19;
const [TINY, HUGE] = [1e-280, 1e280];

export const Regularity = { nowhere: -1, irregular: 0, continuous: 1, smooth: 2 } as const;

/** The declared range of a variable in doubles: `outer` holds all of it, and all of `inner` is in it. */
export interface Extent {
  readonly outer: Interval;
  readonly inner: Interval;
  readonly exactLo?: Fraction;
  readonly exactHi?: Fraction;
  readonly integer: boolean;
  /** Its bounds are equal. */
  readonly fixed: boolean;
}

export function extentsOf({ nodes, variables }: System): Extent[] {
  const known = new Map<number, { lo: number; hi: number; exact?: Fraction }>();
  const bound = (at: number | undefined, infinite: number): { lo: number; hi: number; exact?: Fraction } => {
    if (at === undefined) return { lo: infinite, hi: infinite };
    let found = known.get(at);
    if (!found) {
      const exact = exactValue(nodes, at);
      const { lo, hi } = exact ? rational.bounds(exact) : evaluate(interval, nodes, [at])[0];
      found = { lo, hi, exact };
      known.set(at, found);
    }
    return found;
  };
  return variables.map((variable) => {
    const [lower, upper] = [bound(variable.lower, -Infinity), bound(variable.upper, Infinity)];
    return {
      outer: { lo: lower.lo, hi: upper.hi },
      inner: { lo: lower.hi, hi: upper.lo },
      exactLo: lower.exact,
      exactHi: upper.exact,
      integer: variable.kind === "integer",
      fixed: lower === upper || (lower.lo === upper.lo && !!lower.exact && !!upper.exact?.equals(lower.exact)),
    };
  });
}

/** A double within an ulp of x, or NaN if x is too large or too small for the kernel. */
function factorOf(x: Fraction): number {
  if (x.n === 0n) return 0;
  const value = rational.approximate(x);
  return Math.abs(value) > TINY && Math.abs(value) < HUGE ? value : Number.NaN;
}

function encodeGate(gate: Gate, into: number[]): void {
  if (gate.op === "sum") {
    const terms = gate.terms
      .filter(({ factor }) => factor.n !== 0n)
      .flatMap(({ gate, factor }) => [gate, factorOf(factor)]);
    const constant = factorOf(gate.constant);
    // Of such a sum the kernel knows nothing, which leaves it to higher precision.
    if (Number.isNaN(constant) || terms.some(Number.isNaN))
      into.push(CONSTANT, Regularity.irregular, -Infinity, Infinity);
    else {
      into.push(OPERATIONS.indexOf("sum"), terms.length / 2, constant);
      for (const x of terms) into.push(x);
    }
  } else if ("a" in gate) {
    const n = gate.op === "pown" ? gate.n : 0;
    const native = Math.abs(n) < MAX_EXPONENT ? OPERATIONS.indexOf(gate.op) : -1;
    into.push(native < 0 ? OPERATIONS.length : native, native < 0 ? 0 : n, gate.a, "b" in gate ? gate.b : gate.a);
  }
}

/** `given` marks the variables that are neither split nor solved for. */
export function encode(
  circuit: Circuit,
  inclusive: boolean,
  extents: readonly Extent[],
  given: readonly boolean[],
): number[] {
  const { size, objectiveRow, rows, gates, system } = circuit;
  const numbers = [size, objectiveRow, Number(inclusive), gates.list.length, rows.length];
  for (const [i, { outer, inner, integer }] of extents.entries()) {
    numbers.push(Number(integer), Number(given[i]), outer.lo, inner.lo, inner.hi, outer.hi);
  }
  const constants = new GateRanges(interval, circuit);
  for (let g = size; g < gates.list.length; g++) {
    if (!gates.constant[g]) {
      encodeGate(gates.list[g], numbers);
      continue;
    }
    const tape = { gates: [g], variables: [] };
    constants.forward(tape, []);
    const { lo, hi } = constants.values[g];
    numbers.push(CONSTANT, Number(constants.isRegular(tape, false)) + Number(constants.isRegular(tape, true)), lo, hi);
  }
  const encodeRow = (kind: string, root: number, tape: Tape): void => {
    numbers.push(ROW_KINDS.indexOf(kind), root, tape.variables.length);
    for (const i of tape.variables) numbers.push(i);
    numbers.push(tape.gates.length);
    for (const g of tape.gates) numbers.push(g);
  };
  rows.forEach((row: Row, j) => {
    encodeRow(
      j < objectiveRow ? system.conditions[j].relation : j === objectiveRow ? "objective" : "derivative",
      row.root,
      row,
    );
  });
  encodeRow("objective", rows[objectiveRow].root, { gates: circuit.whole.gates, variables: [...extents.keys()] });
  return numbers;
}
