// A local solver in floats, sequential quadratic programming with BFGS. It only proposes points.
import { copy, EQUAL, Floats, floats, model, Row, unset } from "./circuit.ts";
import { addMultiple, at, clear, dot } from "./dense.ts";
import { prepareQuadratic, qp, solveQuadratic } from "./quadratic.ts";
import { INF, least, most } from "./rounding.ts";
import { forward, slopes } from "./sweeps.ts";

/** With more variables or matrix entries than this, points are only evaluated. */
const MAX_SIZE = 1000;
const MAX_ENTRIES = 4_000_000;

/** The current point. */
export let point = unset<Floats>();
/** At that point: the objective, and the worst violation of a condition relative to its size. */
export let objective: f64 = 0;
export let violation: f64 = 0;

let available = false;
let pointBox = unset<Floats>();
let previous = unset<Floats>();
/** For each condition: its value, its size (the sum of |slope * x|), and its weight in the merit function. */
let values = unset<Floats>();
let sizes = unset<Floats>();
let penalties = unset<Floats>();
let moved = unset<Floats>();
let change = unset<Floats>();
let image = unset<Floats>();

export function prepareLocal(): void {
  const n = model.size;
  const m = model.objectiveRow;
  available = n <= MAX_SIZE && <f64>n * <f64>m <= MAX_ENTRIES;
  point = floats(n);
  pointBox = floats(2 * n);
  previous = floats(n);
  values = floats(m + 1);
  sizes = floats(m + 1);
  penalties = floats(m);
  if (!available) return;
  prepareQuadratic(m);
  moved = floats(qp.stride);
  change = floats(qp.stride);
  image = floats(qp.stride);
}

function takeGradient(row: Row, to: usize): void {
  slopes(row);
  if (available) clear(to, qp.stride);
  let size = row.root.hi - row.root.lo < INF ? 1e15 * (row.root.hi - row.root.lo) : 0;
  for (let k = 0; k < row.variables.length; k++) {
    const i = row.variables[k];
    // At a kink the midpoint of the slopes is a subgradient; at the edge of a domain they are infinite.
    const slope = 0.5 * most(row.slopes[2 * k], -1e15) + 0.5 * least(row.slopes[2 * k + 1], 1e15);
    if (available) store<f64>(to + ((<usize>i) << 3), slope);
    size += abs(slope) * (abs(point[i]) + 1e-3);
  }
  sizes[row.index] = size + 1e-200;
}

function excess(j: i32): f64 {
  return model.rows[j].kind === EQUAL ? abs(values[j]) : most(values[j], 0);
}

/** Evaluates every row at the point. False where one is undefined or overflows. */
function evaluate(gradients: bool): bool {
  for (let i = 0; i < model.size; i++) {
    if (!(abs(point[i]) < INF)) return false;
    pointBox[2 * i] = point[i];
    pointBox[2 * i + 1] = point[i];
  }
  violation = 0;
  for (let j = 0; j <= model.objectiveRow; j++) {
    const row = model.rows[j];
    if (!forward(row, pointBox)) return false;
    values[j] = 0.5 * row.root.lo + 0.5 * row.root.hi;
    if (!(abs(values[j]) < INF)) return false;
    if (gradients)
      takeGradient(row, !available ? 0 : j < qp.count ? at(qp.normals, j * qp.stride) : at(qp.gradient, 0));
    if (j < model.objectiveRow && excess(j) > 0) violation = most(violation, excess(j) / (gradients ? sizes[j] : 1));
  }
  objective = values[model.objectiveRow];
  return true;
}

/** The size of the terms of the objective, as of the last gradient. */
export function pointObjectiveSize(): f64 {
  return sizes[model.objectiveRow];
}

/** Evaluates the point alone; `violation` is then absolute. */
export function probe(): bool {
  return evaluate(false);
}

/** Linearises the constraints at the point; each inequality is to hold with `margin` times its size to spare. */
function setConstraints(margin: f64): void {
  const m = model.objectiveRow;
  for (let j = 0; j < m; j++) {
    qp.isEquation[j] = <i32>(model.rows[j].kind === EQUAL);
    qp.offsets[j] = qp.isEquation[j] ? values[j] : values[j] + margin * sizes[j];
  }
  for (let i = 0; i < model.size; i++) {
    qp.offsets[m + 2 * i] = model.box[2 * i] - point[i];
    qp.offsets[m + 2 * i + 1] = point[i] - model.box[2 * i + 1];
  }
}

/** A diagonal H, in which each variable's unit is its size, or the width of its range if that is less. */
function resetInverse(descends: bool): void {
  clear(at(qp.inverse, 0), qp.inverse.length);
  let slope: f64 = 0;
  for (let i = 0; i < model.size; i++) {
    const size = 1 + abs(point[i]);
    moved[i] = most(least(size, model.box[2 * i + 1] - model.box[2 * i]), 1e-4 * size);
    slope = most(slope, abs(qp.gradient[i]) * moved[i]);
  }
  for (let i = 0; i < model.size; i++) {
    qp.inverse[i * (qp.stride + 1)] = moved[i] * moved[i] * (descends && slope > 1e-100 ? 0.3 / slope : 1);
  }
}

function merit(weight: f64): f64 {
  let sum = weight * objective;
  for (let j = 0; j < model.objectiveRow; j++) sum += penalties[j] * excess(j);
  return sum;
}

/** Goes from `previous` along the step, as far as lowers the merit below `limit`. Returns the share taken, or 0. */
function searchLine(weight: f64, limit: f64): f64 {
  for (let share: f64 = 1; share > 1e-7; share *= 0.3) {
    for (let i = 0; i < model.size; i++) {
      point[i] = max(model.box[2 * i], min(model.box[2 * i + 1], previous[i] + share * qp.step[i]));
    }
    if (evaluate(false) && merit(weight) <= limit) return share;
  }
  copy(point, previous);
  return 0;
}

/** Adds `sign` times the gradient of the Lagrangian to `change`. */
function addLagrangian(sign: f64): void {
  addMultiple(at(change, 0), at(qp.gradient, 0), sign, qp.stride);
  for (let j = 0; j < qp.count; j++) {
    if (qp.multipliers[j] !== 0)
      addMultiple(at(change, 0), at(qp.normals, j * qp.stride), sign * qp.multipliers[j], qp.stride);
  }
}

/** The BFGS update of H for the step `moved` and the gradient's `change`, damped so that H stays definite. */
function updateInverse(): void {
  const stride = qp.stride;
  for (let i = 0; i < model.size; i++) image[i] = dot(at(qp.inverse, i * stride), at(change, 0), stride);
  const predicted = dot(at(image, 0), at(change, 0), stride);
  let seen = dot(at(moved, 0), at(change, 0), stride);
  if (!(seen > 1e-8 * predicted && predicted > 0)) {
    // No curvature, or the wrong one: longer steps are in order.
    for (let k = 0; k < qp.inverse.length; k++) qp.inverse[k] *= 3;
    return;
  }
  if (seen < 0.05 * predicted) {
    const share = (0.95 * predicted) / (predicted - seen);
    for (let i = 0; i < model.size; i++) moved[i] = share * moved[i] + (1 - share) * image[i];
    seen = 0.05 * predicted;
  }
  for (let i = 0; i < model.size; i++) {
    const row = at(qp.inverse, i * stride);
    addMultiple(row, at(moved, 0), ((1 + predicted / seen) * moved[i] - image[i]) / seen, stride);
    addMultiple(row, at(image, 0), -moved[i] / seen, stride);
  }
}

/** The longest move of the last step, relative to the point. */
function takeMove(): f64 {
  let longest: f64 = 0;
  for (let i = 0; i < model.size; i++) {
    moved[i] = point[i] - previous[i];
    longest = most(longest, abs(moved[i]) / (abs(point[i]) + 1e-6));
  }
  return longest;
}

/** Lowers the objective from the point, within the box. False if the point it ends at cannot be evaluated. */
export function descend(iterations: i32): bool {
  if (!evaluate(true)) return false;
  if (!available) return true;
  resetInverse(true);
  clear(at(penalties, 0), penalties.length);
  let flat = 0;
  for (let k = 0; k < iterations && flat < 3; k++) {
    setConstraints(0);
    solveQuadratic();
    for (let j = 0; j < qp.count; j++)
      penalties[j] = most(1.5 * abs(qp.multipliers[j]), 0.5 * penalties[j] + 0.75 * abs(qp.multipliers[j]));
    clear(at(change, 0), qp.stride);
    addLagrangian(-1);
    copy(previous, point);
    const before = merit(1);
    const share = searchLine(1, before + 4e-16 * abs(before));
    if (!evaluate(true)) return false;
    if (share === 0 || takeMove() < 1e-13) break;
    flat = before - merit(1) < 1e-13 * abs(before) + 1e-30 ? flat + 1 : 0;
    addLagrangian(1);
    updateInverse();
  }
  return true;
}

/** Newton's method for the nearest point of the box that meets the conditions, inequalities by `margin`. */
export function restore(iterations: i32, margin: f64): bool {
  if (!evaluate(true)) return false;
  if (!available || qp.count === 0) return true;
  for (let k = 0; k < iterations; k++) {
    resetInverse(false);
    clear(at(qp.gradient, 0), qp.stride);
    setConstraints(margin);
    solveQuadratic();
    for (let j = 0; j < qp.count; j++) penalties[j] = 1 / sizes[j];
    copy(previous, point);
    const share = searchLine(0, merit(0) + 1e-14 + margin);
    if (!evaluate(true)) return false;
    if (share === 0 || takeMove() < 1e-15) break;
  }
  return true;
}
