// Planes are linear inequalities between gates that hold on the whole box: together, its Bernstein polytope.
import type { Enclosing } from "../../backends/arithmetic.ts";
import { curvature, firstSlope, image, isRegular, type Operation } from "./operations.ts";
import type { GateRanges } from "./ranges.ts";
import { demand, type Line, Rejection } from "./reader.ts";

/** constant + sum of coefficient * gate >= 0 */
export interface Plane<T> {
  readonly constant: T;
  readonly terms: readonly (readonly [gate: number, coefficient: T])[];
}

/** Side 0 is the lower one, and has the sign 1. */
const signed = <T>(A: Enclosing<T>, side: number, x: T): T => (side === 0 ? x : A.neg(x));

/** Whether `point` is at or beyond the end of `range` on that side. */
const isBeyond = <T>(A: Enclosing<T>, side: number, point: T, range: T): boolean =>
  side === 0 ? A.certainlyLessOrEqual(point, range) : A.certainlyLessOrEqual(range, point);

function end<T>(A: Enclosing<T>, side: number, range: T): T {
  const point = side === 0 ? A.lower(range) : A.upper(range);
  demand(!A.isEmpty(point), "a plane rests on an infinite end");
  return point;
}

/** sign (a - p)(b - q) >= 0, where gate w is the product a b. */
function productPlane<T>(A: Enclosing<T>, side: number, [w, a, b]: number[], p: T, q: T): Plane<T> {
  const s = (x: T): T => signed(A, side, x);
  return {
    constant: s(A.mul(p, q)),
    terms: [
      [w, s(A.one)],
      [a, s(A.neg(q))],
      [b, s(A.neg(p))],
    ],
  };
}

/** A number that h(x) = sign (f(x) - slope x) never falls below, from the first of `points` to the last. */
export function lineOffset<T>(A: Enclosing<T>, gate: Operation, b: T, side: number, slope: T, points: readonly T[]): T {
  const at = (x: T): { value: T; rate: T } => {
    const w = image(A, gate, x, b);
    return {
      value: signed(A, side, A.sub(w, A.mul(slope, x))),
      rate: signed(A, side, A.sub(firstSlope(A, gate, x, b, w), slope)),
    };
  };
  const ends = points.map(at);
  let offset = A.empty;
  for (let k = 1; k < points.length; k++) {
    const [u, v] = [ends[k - 1], ends[k]];
    const piece = A.hull(points[k - 1], points[k]);
    demand(A.certainlyLessOrEqual(points[k - 1], points[k]), "the points of a line are out of order");
    demand(isRegular(A, gate, piece, b, false), "a line crosses a gap in its function");
    const width = A.sub(points[k], points[k - 1]);
    const bend = signed(A, side, curvature(A, gate, piece, b, image(A, gate, piece, b)));
    // h is below its chord by at most max(h'', 0) width^2 / 8.
    const sag = A.mul(A.max(bend, A.zero), A.div(A.pown(width, 2), A.from(8)));
    let floor = A.atLeast(A.sub(A.min(u.value, v.value), sag));
    if (A.certainlyLessOrEqual(A.zero, bend)) {
      // A convex h is above its tangents at both ends.
      floor = A.intersect(floor, A.atLeast(A.add(u.value, A.mul(A.min(u.rate, A.zero), width))));
      floor = A.intersect(floor, A.atLeast(A.sub(v.value, A.mul(A.max(v.rate, A.zero), width))));
    }
    demand(!A.isEmpty(floor), "a line has no value");
    offset = A.hull(offset, floor);
  }
  return end(A, 0, offset);
}

/** Reads the rest of a `plane` line. */
export function readPlane<T>(ranges: GateRanges<T>, line: Line, number: (line: Line) => T): Plane<T> {
  const { A, values, circuit } = ranges;
  const kind = line.word();
  const g = line.index(circuit.gates.list.length);
  demand(g < circuit.size || circuit.whole.gates.includes(g), "the gate is not part of the system");
  const gate = circuit.gates.list[g];
  const side = line.index(2);
  const square = gate.op === "pown" && gate.n === 2;
  if (kind === "range")
    return { constant: A.neg(signed(A, side, end(A, side, values[g]))), terms: [[g, signed(A, side, A.one)]] };
  demand("a" in gate, "the gate has no such plane");
  const b = "b" in gate ? gate.b : gate.a;
  if (kind === "corner" && (square || gate.op === "mul" || gate.op === "div")) {
    const roles = gate.op === "div" ? [gate.a, g, b] : [g, gate.a, b];
    const other = line.index(2);
    const [p, q] = [number(line), number(line)];
    demand(
      isBeyond(A, side, p, values[roles[1]]) && isBeyond(A, other, q, values[roles[2]]),
      "a corner is inside a range",
    );
    return productPlane(A, side ^ other, roles, p, q);
  }
  if (kind === "tangent" && square && side === 0) {
    const p = number(line);
    return productPlane(A, 0, [g, b, b], p, p);
  }
  if (kind === "choice" && (gate.op === "min" || gate.op === "max")) {
    // The gate less one operand is min or max of 0 and the operands' difference.
    const [one, other] = line.index(2) === 0 ? [gate.a, b] : [b, gate.a];
    const gap = end(A, side, A[gate.op](A.zero, A.sub(values[other], values[one])));
    return {
      constant: A.neg(signed(A, side, gap)),
      terms: [
        [g, signed(A, side, A.one)],
        [one, signed(A, side, A.neg(A.one))],
      ],
    };
  }
  if (kind === "line" && (!("b" in gate) || (gate.op === "pow" && circuit.gates.constant[b]))) {
    const slope = number(line);
    const points = [number(line), number(line)];
    while (line.more) points.push(number(line));
    const covered =
      isBeyond(A, 0, points[0], values[gate.a]) && isBeyond(A, 1, points[points.length - 1], values[gate.a]);
    demand(covered, "the points of a line do not span its argument");
    const offset = lineOffset(A, gate, values[b], side, slope, points);
    return {
      constant: A.neg(offset),
      terms: [
        [g, signed(A, side, A.one)],
        [gate.a, signed(A, side, A.neg(slope))],
      ],
    };
  }
  throw new Rejection("the gate has no such plane");
}

/**
 * The range of  goal - sum of multiplier * plane  over the gates' ranges, with every sum gate written out. No plane
 * is negative, so the goal, a linear form of gates, is at least some number in that range.
 */
export function reduce<T>(ranges: GateRanges<T>, goal: Plane<T>, planes: readonly (readonly [Plane<T>, T])[]): T {
  const { A, values, circuit } = ranges;
  const weights = new Map(goal.terms);
  const add = (g: number, x: T): unknown => weights.set(g, A.add(weights.get(g) ?? A.zero, x));
  let total = goal.constant;
  for (const [plane, multiplier] of planes) {
    demand(A.certainlyLessOrEqual(A.zero, multiplier), "a multiplier is negative");
    total = A.sub(total, A.mul(multiplier, plane.constant));
    for (const [g, coefficient] of plane.terms) add(g, A.neg(A.mul(multiplier, coefficient)));
  }
  for (const g of circuit.whole.gates.toReversed()) {
    const gate = circuit.gates.list[g];
    const weight = weights.get(g);
    if (weight === undefined || gate.op !== "sum") continue;
    const factors = ranges.factors(g);
    for (const [k, term] of gate.terms.entries()) add(term.gate, A.mul(weight, factors[k]));
    total = A.add(total, A.mul(weight, factors[gate.terms.length]));
    weights.delete(g);
  }
  for (const [g, weight] of weights) total = A.add(total, A.mul(weight, values[g]));
  return total;
}
