// The dual method of Goldfarb and Idnani for the step of a local solver: minimise g d + d H^-1 d / 2 under linear
// constraints, given H. All in floats.
import { Floats, floats, Ints, ints, model, unset } from "./circuit.ts";
import { addMultiple, at, clear, dot, padded } from "./dense.ts";
import { INF } from "./rounding.ts";

export class Quadratic {
  stride: i32 = 0;
  /** H, the inverse of the Hessian. */
  inverse: Floats = unset<Floats>();
  gradient: Floats = unset<Floats>();
  /** Constraint j < count is normals[j] d + offsets[j] <= 0, or = 0. Two bounds on each entry of d follow them. */
  count: i32 = 0;
  normals: Floats = unset<Floats>();
  offsets: Floats = unset<Floats>();
  isEquation: Ints = unset<Ints>();
  step: Floats = unset<Floats>();
  multipliers: Floats = unset<Floats>();
}

export const qp = changetype<Quadratic>(memory.data(offsetof<Quadratic>(), 16));

const IDLE = 0;
const ACTIVE = 1;
const HOPELESS = 2;

let states = unset<Ints>();
let active = unset<Ints>();
let activeCount = 0;
/** H on the subspace that the active constraints leave, and the pseudo-inverse of their normals. */
let reduced = unset<Floats>();
let pseudo = unset<Floats>();
/** For the constraint being added: how the step and the active multipliers move with its own multiplier. */
let direction = unset<Floats>();
let shifts = unset<Floats>();

export function prepareQuadratic(count: i32): void {
  const n = model.size;
  const stride = padded(n);
  qp.stride = stride;
  qp.count = count;
  qp.inverse = floats(n * stride);
  qp.gradient = floats(stride);
  qp.normals = floats(count * stride);
  qp.offsets = floats(count + 2 * n);
  qp.isEquation = ints(count + 2 * n);
  qp.step = floats(stride);
  qp.multipliers = floats(count + 2 * n);
  states = ints(count + 2 * n);
  active = ints(n + 1);
  reduced = floats(n * stride);
  pseudo = floats((n + 1) * stride);
  direction = floats(stride);
  shifts = floats(n + 1);
}

/** The normal of constraint j times x. Bound 2i is -d_i + offset <= 0, and bound 2i + 1 is d_i + offset <= 0. */
function along(j: i32, x: usize): f64 {
  if (j < qp.count) return dot(at(qp.normals, j * qp.stride), x, qp.stride);
  const bound = j - qp.count;
  return (bound & 1 ? 1 : -1) * load<f64>(x + ((<usize>(bound >> 1)) << 3));
}

/** Fills `direction` and `shifts` for constraint j, and returns how fast it is met along that direction. */
function aim(j: i32): f64 {
  for (let i = 0; i < model.size; i++) direction[i] = along(j, at(reduced, i * qp.stride));
  for (let k = 0; k < activeCount; k++) shifts[k] = along(j, at(pseudo, k * qp.stride));
  return along(j, at(direction, 0));
}

function activate(j: i32, rate: f64): void {
  const stride = qp.stride;
  const z = at(direction, 0);
  for (let k = 0; k < activeCount; k++)
    if (shifts[k] !== 0) addMultiple(at(pseudo, k * stride), z, -shifts[k] / rate, stride);
  clear(at(pseudo, activeCount * stride), stride);
  addMultiple(at(pseudo, activeCount * stride), z, 1 / rate, stride);
  for (let i = 0; i < model.size; i++)
    if (direction[i] !== 0) addMultiple(at(reduced, i * stride), z, -direction[i] / rate, stride);
  states[j] = ACTIVE;
  active[activeCount++] = j;
}

function resetSubspace(): void {
  memory.copy(at(reduced, 0), at(qp.inverse, 0), (<usize>reduced.length) << 3);
  activeCount = 0;
}

function deactivate(place: i32): void {
  const count = activeCount;
  states[active[place]] = IDLE;
  qp.multipliers[active[place]] = 0;
  resetSubspace();
  for (let k = 0; k < count; k++) {
    if (k === place) continue;
    const j = active[k];
    const rate = aim(j);
    if (rate > 0) activate(j, rate);
  }
}

/** The normal of constraint j, squared in the metric of the diagonal of H. */
function squaredSize(j: i32): f64 {
  const stride = qp.stride;
  if (j >= qp.count) return qp.inverse[((j - qp.count) >> 1) * (stride + 1)];
  let sum: f64 = 0;
  for (let i = 0; i < model.size; i++)
    sum += qp.normals[j * stride + i] * qp.normals[j * stride + i] * qp.inverse[i * (stride + 1)];
  return sum;
}

/** Moves until constraint j holds, dropping inequalities whose multipliers reach 0. One that cannot hold is passed over. */
function satisfy(j: i32): void {
  const size = squaredSize(j);
  while (true) {
    const value = along(j, at(qp.step, 0)) + qp.offsets[j];
    const sign: f64 = value >= 0 ? 1 : -1;
    const rate = aim(j);
    const independent = rate > 1e-13 * size && activeCount < model.size;
    let length = independent ? abs(value) / rate : INF;
    let blocking = -1;
    for (let k = 0; k < activeCount; k++) {
      const shift = sign * shifts[k];
      if (qp.isEquation[active[k]] || !(shift > 1e-14) || qp.multipliers[active[k]] >= length * shift) continue;
      length = qp.multipliers[active[k]] / shift;
      blocking = k;
    }
    if (!(length < INF) || (!independent && value * value < 1e-26 * size)) {
      states[j] = HOPELESS;
      return;
    }
    if (independent) addMultiple(at(qp.step, 0), at(direction, 0), -sign * length, qp.stride);
    for (let k = 0; k < activeCount; k++) qp.multipliers[active[k]] -= sign * length * shifts[k];
    qp.multipliers[j] += sign * length;
    if (blocking < 0) {
      activate(j, rate);
      return;
    }
    deactivate(blocking);
  }
}

/** Fills `qp.step` and `qp.multipliers`. */
export function solveQuadratic(): void {
  const total = states.length;
  resetSubspace();
  for (let i = 0; i < model.size; i++) qp.step[i] = -dot(at(qp.inverse, i * qp.stride), at(qp.gradient, 0), qp.stride);
  for (let j = 0; j < total; j++) {
    states[j] = IDLE;
    qp.multipliers[j] = 0;
  }
  for (let j = 0; j < qp.count; j++) if (qp.isEquation[j]) satisfy(j);
  for (let left = 2 * model.size + qp.count + 4; left > 0; left--) {
    let worst = -1;
    let distance: f64 = 0;
    for (let j = 0; j < total; j++) {
      if (states[j] !== IDLE) continue;
      const value = along(j, at(qp.step, 0)) + qp.offsets[j];
      if (!(value > 0)) continue;
      const squared = (value * value) / squaredSize(j);
      if (!(squared > distance)) continue;
      distance = squared;
      worst = j;
    }
    if (worst < 0) return;
    satisfy(worst);
  }
}
