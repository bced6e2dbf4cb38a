// The fast twin of src/check/planes.ts: linear inequalities between gates that hold on the whole box.
import {
  ABS,
  CONSTANT,
  COS,
  DIV,
  Floats,
  floats,
  Gate,
  IRREGULAR,
  MAX,
  MIN,
  MUL,
  middle,
  model,
  POW,
  POWN,
  SIN,
  SMOOTH,
  unset,
} from "./circuit.ts";
import { CHOICE_PLANE, CORNER_PLANE, LINE_PLANE, line, RANGE_PLANE, TANGENT_PLANE, write } from "./log.ts";
import { curvature, firstSlope, image } from "./operations.ts";
import { down, INF, least, most, mulDown, mulUp, out, up } from "./rounding.ts";

const MAX_POINTS = 5;
/** A gate has at most this many planes: its range, and on each side a chord and a tangent at every point. */
export const PLANES_PER_GATE = 2 * MAX_POINTS + 4;

/** constant + the three coefficients times their gates >= 0. The constant is rounded up; the rest is exact. */
export class Plane {
  first: Gate = unset<Gate>();
  second: Gate = unset<Gate>();
  third: Gate = unset<Gate>();
  firstFactor: f64 = 0;
  secondFactor: f64 = 0;
  thirdFactor: f64 = 0;
  constant: f64 = 0;
  // How the certificate names it.
  rule: i32 = 0;
  gate: Gate = unset<Gate>();
  side: i32 = 0;
  hint: f64 = 0;
  /** A line's points, as a stretch of `grid`. */
  from: i32 = 0;
  to: i32 = 0;
  /** Its number in the certificate, once it has one. */
  number: i32 = -1;
}

export let planes = unset<StaticArray<Plane>>();
export let planeCount = 0;
let written = 0;
let grid = unset<Floats>();
let gridLength = 0;
/** At the points of one gate: ranges of its values, its slopes, and its curvature up to the next point. */
let samples = unset<Floats>();

export function preparePlanes(gates: i32, capacity: i32): void {
  planes = new StaticArray<Plane>(capacity);
  for (let k = 0; k < capacity; k++) planes[k] = new Plane();
  grid = floats(gates * MAX_POINTS);
  samples = floats(6 * MAX_POINTS);
}

export function clearPlanes(): void {
  planeCount = 0;
  written = 0;
  gridLength = 0;
}

function signOf(side: i32): f64 {
  return side === 0 ? 1 : -1;
}

function endOf(gate: Gate, side: i32): f64 {
  return side === 0 ? gate.lo : gate.hi;
}

/** A plane with one term, to which the caller may add. */
function addPlane(rule: i32, gate: Gate, side: i32, hint: f64, factor: f64, constant: f64): Plane {
  const plane = planes[planeCount];
  if (abs(constant) < INF) planeCount++;
  plane.rule = rule;
  plane.gate = gate;
  plane.side = side;
  plane.hint = hint;
  plane.number = -1;
  plane.first = gate;
  plane.second = gate;
  plane.third = gate;
  plane.firstFactor = factor;
  plane.secondFactor = 0;
  plane.thirdFactor = 0;
  plane.constant = constant;
  return plane;
}

export function addRangePlane(gate: Gate, side: i32): void {
  addPlane(RANGE_PLANE, gate, side, 0, signOf(side), -signOf(side) * endOf(gate, side));
}

/** sign (a - p)(b - q) >= 0, where w = a b. */
function addProductPlane(rule: i32, gate: Gate, side: i32, hint: f64, sign: f64, p: f64, q: f64): void {
  if (abs(p) === INF || abs(q) === INF) return;
  const plane = addPlane(rule, gate, side, hint, sign, mulUp(sign * p, q));
  plane.first = gate.op === DIV ? gate.a : gate;
  plane.second = gate.op === DIV ? gate : gate.a;
  plane.third = gate.b;
  plane.secondFactor = -sign * q;
  plane.thirdFactor = -sign * p;
}

function addCorner(gate: Gate, side: i32, other: i32): void {
  const p = endOf(gate.op === DIV ? gate : gate.a, side);
  addProductPlane(CORNER_PLANE, gate, side, other, signOf(side ^ other), p, endOf(gate.b, other));
}

function addChoice(gate: Gate, side: i32, which: i32): void {
  const one = which === 0 ? gate.a : gate.b;
  const other = which === 0 ? gate.b : gate.a;
  const difference = side === 0 ? down(other.lo - one.hi) : up(other.hi - one.lo);
  const gap = gate.op === MIN ? least(0, difference) : most(0, difference);
  const plane = addPlane(CHOICE_PLANE, gate, side, which, signOf(side), -signOf(side) * gap);
  plane.second = one;
  plane.secondFactor = -signOf(side);
}

/** The lower and the upper end of sign times sample `entry` at point k. */
function sampleLo(k: i32, entry: i32, side: i32): f64 {
  return side === 0 ? samples[6 * k + 2 * entry] : -samples[6 * k + 2 * entry + 1];
}

function sampleHi(k: i32, entry: i32, side: i32): f64 {
  return -sampleLo(k, entry, 1 - side);
}

const VALUE = 0;
const SLOPE = 1;
const BEND = 2;

/** The line of this slope below (side 0) or above the gate, by the argument of `lineOffset` in the checker. */
function addLine(gate: Gate, side: i32, slope: f64, from: i32, to: i32): void {
  if (!(abs(slope) < INF)) return;
  const s = signOf(side) * slope;
  let offset = INF;
  for (let k = 0; k < to - from - 1; k++) {
    const width = up(grid[from + k + 1] - grid[from + k]);
    const left = down(sampleLo(k, VALUE, side) - mulUp(s, grid[from + k]));
    const right = down(sampleLo(k + 1, VALUE, side) - mulUp(s, grid[from + k + 1]));
    let floor = down(least(left, right) - mulUp(most(sampleHi(k, BEND, side), 0), mulUp(0.125, mulUp(width, width))));
    if (sampleLo(k, BEND, side) >= 0) {
      floor = most(floor, down(left + mulDown(least(down(sampleLo(k, SLOPE, side) - s), 0), width)));
      floor = most(floor, down(right - mulUp(most(up(sampleHi(k + 1, SLOPE, side) - s), 0), width)));
    }
    offset = least(offset, floor);
  }
  model.work += 4 * (to - from);
  const plane = addPlane(LINE_PLANE, gate, side, slope, signOf(side), -offset);
  plane.second = gate.a;
  plane.secondFactor = -s;
  plane.from = from;
  plane.to = to;
}

function record(k: i32, entry: i32): void {
  samples[6 * k + 2 * entry] = out.lo;
  samples[6 * k + 2 * entry + 1] = out.hi;
}

function addLines(gate: Gate): void {
  const lo = gate.a.lo;
  const hi = gate.a.hi;
  const periodic = gate.op === SIN || gate.op === COS;
  if (hi - lo === INF || (periodic && hi - lo > 5) || lo === hi) return;
  model.regularity = SMOOTH;
  curvature(gate, lo, hi);
  if (model.regularity === IRREGULAR) return;
  // Where the curvature changes sign there are more points, and one of them is where it is likely to change.
  const mixed = out.lo < 0 && out.hi > 0;
  let centre = middle(lo, hi);
  if (mixed || gate.op === ABS) {
    const shift = gate.op === COS ? 0.5 : 0;
    const turn = periodic ? (nearest(centre / NativeMath.PI - shift) + shift) * NativeMath.PI : 0;
    if (lo < turn && turn < hi) centre = turn;
  }
  const from = gridLength;
  grid[gridLength++] = lo;
  if (mixed) grid[gridLength++] = middle(lo, centre);
  grid[gridLength++] = centre;
  if (mixed) grid[gridLength++] = middle(centre, hi);
  grid[gridLength++] = hi;
  const last = gridLength - from - 1;
  for (let k = 0; k <= last; k++) {
    const x = grid[from + k];
    image(gate, x, x);
    record(k, VALUE);
    firstSlope(gate, x, x, out.lo, out.hi);
    record(k, SLOPE);
    if (k === last) break;
    curvature(gate, x, grid[from + k + 1]);
    record(k, BEND);
  }
  if (model.regularity === IRREGULAR) return;
  for (let side = 0; side < 2; side++) {
    let convex = true;
    for (let k = 0; k <= last; k++) {
      const before = k === 0 || sampleLo(k - 1, BEND, side) >= 0;
      const after = k === last || sampleLo(k, BEND, side) >= 0;
      convex = convex && after;
      if (before && after)
        addLine(gate, side, 0.5 * sampleLo(k, SLOPE, 0) + 0.5 * sampleHi(k, SLOPE, 0), from, gridLength);
    }
    if (!convex || gate.op === ABS)
      addLine(gate, side, (sampleLo(last, VALUE, 0) - sampleLo(0, VALUE, 0)) / (hi - lo), from, gridLength);
  }
}

/** Adds the planes of a gate that is neither a sum, a variable nor a constant. */
export function addPlanes(gate: Gate): void {
  const op = gate.op;
  if (op === POWN && gate.n === 2) {
    const centre = middle(gate.a.lo, gate.a.hi);
    addCorner(gate, 0, 1);
    addCorner(gate, 0, 0);
    addCorner(gate, 1, 1);
    addProductPlane(TANGENT_PLANE, gate, 0, centre, 1, centre, centre);
  } else if (op === MUL || op === DIV) for (let k = 0; k < 4; k++) addCorner(gate, k >> 1, k & 1);
  else if (op === MIN || op === MAX) for (let k = 0; k < 4; k++) addChoice(gate, k >> 1, k & 1);
  else if (op !== POW || gate.b.op === CONSTANT) addLines(gate);
}

/** Names the plane in the certificate, unless it has a number already. */
export function writePlane(plane: Plane): void {
  if (plane.number >= 0) return;
  plane.number = written++;
  line(plane.rule);
  write(plane.gate.index);
  write(plane.side);
  if (plane.rule !== RANGE_PLANE) write(plane.hint);
  if (plane.rule === CORNER_PLANE) {
    write(-plane.firstFactor * plane.thirdFactor);
    write(-plane.firstFactor * plane.secondFactor);
  }
  if (plane.rule === LINE_PLANE) for (let k = plane.from; k < plane.to; k++) write(grid[k]);
}
