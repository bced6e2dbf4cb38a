// Guessing an exact point of a system from a float one. Whoever uses a guess checks it.
import type Fraction from "fraction.js";
import { reducedFraction } from "../../backends/fraction.ts";
import { rational } from "../../backends/rational.ts";
import type { Circuit } from "../model/circuit.ts";
import { exactValue } from "../model/evaluate.ts";
import { inputs } from "../model/gates.ts";
import type { Extent } from "./encode.ts";

/** The first convergent of x's continued fraction that is within `error` of it. */
export function simplest(x: number, error: number): Fraction {
  let [p, q, lastP, lastQ] = [1, 0, 0, 1];
  for (let rest = Math.abs(x); ; rest = 1 / (rest - Math.floor(rest))) {
    [p, q, lastP, lastQ] = [Math.floor(rest) * p + lastP, Math.floor(rest) * q + lastQ, p, q];
    if (!Number.isSafeInteger(p) || !Number.isSafeInteger(q)) return rational.from(x);
    if (Math.abs(p / q - Math.abs(x)) <= error) return reducedFraction(BigInt(x < 0 ? -p : p), BigInt(q));
  }
}

/** Simple rationals near `point`; a coordinate near a rational bound moves onto it. */
export function snap(extents: readonly Extent[], point: ArrayLike<number>, tolerance: number): Fraction[] {
  return extents.map(({ outer, exactLo, exactHi, integer }, i) => {
    const x = point[i];
    const error = tolerance * Math.max(1, Math.abs(x));
    if (integer) return rational.from(Math.round(x));
    if (exactLo && x - outer.lo <= error) return exactLo;
    return exactHi && outer.hi - x <= error ? exactHi : simplest(x, error);
  });
}

/** As many of `candidates`, in order, as leave the rows affine in them together. */
function affineVariables(circuit: Circuit, rows: readonly number[], candidates: readonly number[]): number[] {
  const chosen: number[] = [];
  const degrees = new Uint8Array(circuit.gates.list.length);
  for (const i of candidates) {
    degrees[i] = 1;
    for (const g of circuit.whole.gates) {
      const gate = circuit.gates.list[g];
      const below = inputs(gate).map((input) => degrees[input]);
      const most = below.reduce((a, b) => Math.max(a, b), 0);
      const linear =
        gate.op === "sum" || (gate.op === "mul" && below.includes(0)) || (gate.op === "div" && below[1] === 0);
      degrees[g] = linear || most === 0 ? most : 2;
    }
    if (rows.every((j) => degrees[circuit.rows[j].root] <= 1)) chosen.push(i);
    else degrees[i] = 0;
  }
  return chosen;
}

/** Moves some of the `movable` variables so that the conditions `rows` are exactly 0, where that is a linear problem. */
export function repair(
  circuit: Circuit,
  point: readonly Fraction[],
  rows: readonly number[],
  movable: readonly number[],
): Fraction[] | undefined {
  const { nodes, conditions } = circuit.system;
  const unknowns = affineVariables(circuit, rows, movable);
  // Each equation is its slopes by the unknowns, then its value. They are kept in reduced echelon form.
  const pivots = new Map<number, Fraction[]>();
  const eliminate = (from: Fraction[], by: Fraction[], k: number): Fraction[] =>
    from[k].n === 0n ? from : from.map((x, l) => rational.sub(x, rational.mul(from[k], by[l])));
  for (const j of rows) {
    const at = (x: readonly Fraction[]): Fraction | undefined => exactValue(nodes, conditions[j].expression, x);
    const value = at(point);
    if (!value) return undefined;
    const slope = (i: number): Fraction =>
      circuit.rows[j].variables.includes(i) ? (at(point.with(i, point[i].add(1n))) ?? value).sub(value) : rational.zero;
    let equation = [...unknowns.map(slope), value];
    for (const [k, pivot] of pivots) equation = eliminate(equation, pivot, k);
    const k = equation.findIndex((x) => x.n !== 0n);
    if (k === unknowns.length) return undefined;
    if (k < 0) continue;
    const scaled = equation.map((x) => rational.div(x, equation[k]));
    for (const [l, pivot] of pivots) pivots.set(l, eliminate(pivot, scaled, k));
    pivots.set(k, scaled);
  }
  const moved = [...point];
  for (const [k, equation] of pivots) moved[unknowns[k]] = point[unknowns[k]].sub(equation[unknowns.length]);
  return moved;
}
