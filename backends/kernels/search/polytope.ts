// Reduction by linear programs on the Bernstein polytope of the box. The simplex proposes multipliers, and a bound
// counts only as they prove it, in intervals, from the planes themselves.
import { CONSTANT, EQUAL, Floats, floats, Gate, Ints, ints, middle, model, SUM, unset } from "./circuit.ts";
import { at, clear } from "./dense.ts";
import { BOUND, line, mark, POLYTOPE, rewind, write } from "./log.ts";
import {
  addPlanes,
  addRangePlane,
  clearPlanes,
  PLANES_PER_GATE,
  Plane,
  planeCount,
  planes,
  preparePlanes,
  writePlane,
} from "./planes.ts";
import { exceedsCutoff, impose, raiseObjective, restrict, shareCut, shareRaised, WORTH_KEEPING } from "./propagate.ts";
import { down, INF, most, mulUp, productLo, up } from "./rounding.ts";
import { INFEASIBLE, lp, minimise, OPTIMAL, prepareSimplex, pushColumn, startProgram } from "./simplex.ts";
import { addWeight, backward, clearWeights, forward, spreadWeight } from "./sweeps.ts";

/** Beyond these sizes a dense inverse is too slow to pay, and the polytope is left out. */
const MAX_COLUMNS = 700;
const MAX_GATES = 2500;
const NO_COLUMN = -1;
const UNBOUNDED = -2;
/** A variable's program is not solved once some vertex shows that it cannot cut this share off the range. */
const WORTH_SOLVING: f64 = 0.05;

let available = false;
let logStart = 0;
/** A bound has been written since `logStart`. */
let kept = false;
/** For each row of the program: its planes on the lower and the upper side (or -1), and what it was divided by. */
let lowerPlanes = unset<Ints>();
let upperPlanes = unset<Ints>();
let divisors = unset<Floats>();
/** One linear form in the columns while it is being built, with its value and its size at the centre. */
let form = unset<Floats>();
let touched = unset<Ints>();
let touchedCount = 0;
let formValue: f64 = 0;
let formSize: f64 = 0;
let formBudget = 0;
let cost = unset<Floats>();
/** The planes and multipliers of one bound. */
let used = unset<StaticArray<Plane>>();
let weights = unset<Floats>();
let usedCount = 0;
/** For each end of each variable, whether its program is still worth solving. */
let pending = unset<Ints>();
/** The variables at the vertex that minimises the objective. */
export let relaxedPoint = unset<Floats>();
export let hasRelaxedPoint = false;

export function preparePolytope(): void {
  const gates = model.whole.gates;
  let columns = model.size;
  for (let k = 0; k < gates.length; k++) columns += <i32>(gates[k].op !== SUM && gates[k].op !== CONSTANT);
  relaxedPoint = floats(model.size);
  hasRelaxedPoint = false;
  lp.pivots = 0;
  available = columns <= MAX_COLUMNS && gates.length + model.objectiveRow <= MAX_GATES;
  if (!available) return;
  const capacity = (columns - model.size) * PLANES_PER_GATE + 2 * model.objectiveRow + 4;
  const rows = (columns + capacity + 2) & ~1;
  preparePlanes(gates.length, capacity);
  prepareSimplex(columns, rows, 4 * rows + 16 * model.whole.cost + columns);
  lowerPlanes = ints(rows);
  upperPlanes = ints(rows);
  divisors = floats(rows);
  form = floats(columns);
  touched = ints(columns);
  touchedCount = 0;
  cost = floats(columns);
  used = new StaticArray<Plane>(columns + 1);
  weights = floats(columns + 1);
  pending = ints(2 * model.size);
}

export function forgetRelaxation(): void {
  hasRelaxedPoint = false;
}

function placeColumn(gate: Gate, column: i32): i32 {
  gate.centre = middle(gate.lo, gate.hi);
  gate.radius = 0.5 * gate.hi - 0.5 * gate.lo;
  gate.column = gate.radius === INF ? UNBOUNDED : gate.op === CONSTANT || gate.radius === 0 ? NO_COLUMN : column;
  return gate.column >= 0 ? column + 1 : column;
}

/** Adds factor * gate to the form, with sums written out. The budget goes negative if that cannot be done. */
function addToForm(gate: Gate, factor: f64): void {
  if (factor === 0 || --formBudget < 0) return;
  const value = factor * (gate.op === SUM ? gate.constant : gate.centre);
  formValue += value;
  formSize += abs(value);
  if (gate.op === SUM) for (let k = 0; k < gate.n; k++) addToForm(gate.terms[k], factor * gate.factors[k]);
  else if (gate.column === UNBOUNDED) formBudget = -1;
  else if (gate.column >= 0) {
    if (form[gate.column] === 0) touched[touchedCount++] = gate.column;
    const sum = form[gate.column] + factor * gate.radius;
    // An entry that cancels must not look untouched.
    form[gate.column] = sum === 0 ? f64.MIN_VALUE : sum;
  }
}

function startForm(constant: f64): void {
  for (let k = 0; k < touchedCount; k++) form[touched[k]] = 0;
  model.work += 2 + touchedCount;
  touchedCount = 0;
  formValue = constant;
  formSize = abs(constant);
  formBudget = 4 * model.whole.cost + 8;
}

function formNorm(): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < touchedCount; k++) largest = most(largest, abs(form[touched[k]]));
  let sum: f64 = 0;
  for (let k = 0; k < touchedCount; k++) sum += (form[touched[k]] / largest) * (form[touched[k]] / largest);
  return largest * sqrt(sum);
}

/** Adds plane p as a row, unless it cuts nothing off. `opposite` is the same row from the other side, or -1. */
function addRow(p: i32, opposite: i32): void {
  const plane = planes[p];
  startForm(plane.constant);
  addToForm(plane.first, plane.firstFactor);
  addToForm(plane.second, plane.secondFactor);
  addToForm(plane.third, plane.thirdFactor);
  const norm = formNorm();
  const r = lp.rows;
  let end = lp.starts[r];
  if (formBudget < 0 || !(norm > 1e-280 && norm < INF && formSize < INF) || end + touchedCount > lp.entries.length)
    return;
  let reach: f64 = 0;
  for (let k = 0; k < touchedCount; k++) {
    const entry = form[touched[k]] / norm;
    if (abs(entry) < 1e-13) continue;
    reach += abs(entry);
    lp.places[end] = touched[k];
    lp.entries[end++] = entry;
  }
  // The row is eased by its own rounding, so that noise does not look like a contradiction.
  const ease = 1e-15 * formSize;
  lp.lower[r] = (-formValue - ease) / norm;
  lp.upper[r] = opposite < 0 ? INF : (planes[opposite].constant + plane.constant - formValue + ease) / norm;
  if (lp.lower[r] <= 1e-9 - reach && lp.upper[r] >= reach - 1e-9) return;
  lowerPlanes[r] = p;
  upperPlanes[r] = opposite;
  divisors[r] = norm;
  lp.starts[++lp.rows] = end;
}

function buildProgram(): void {
  const gates = model.whole.gates;
  let columns = 0;
  for (let i = 0; i < model.size; i++) columns = placeColumn(model.gates[i], columns);
  for (let k = 0; k < gates.length; k++) if (gates[k].op !== SUM) columns = placeColumn(gates[k], columns);
  startProgram(columns);
  clearPlanes();
  for (let j = 0; j <= model.objectiveRow; j++) {
    const root = model.rows[j].root;
    const first = planeCount;
    if (root.op !== SUM) continue;
    if (root.hi < root.plainHi || model.rows[j].kind === EQUAL) addRangePlane(root, 1);
    if (model.rows[j].kind === EQUAL) addRangePlane(root, 0);
    if (planeCount > first) addRow(first, planeCount > first + 1 ? first + 1 : -1);
  }
  const first = planeCount;
  for (let k = 0; k < gates.length; k++) if (gates[k].op !== SUM && gates[k].op !== CONSTANT) addPlanes(gates[k]);
  for (let p = first; p < planeCount; p++) addRow(p, -1);
}

/** Takes row r with multiplier y into the bound. `mask` drops low bits of it, to keep the certificate short. */
function useRow(r: i32, y: f64, mask: u64): void {
  if (r < lp.columns || abs(y) === 0) return;
  const p = y > 0 ? lowerPlanes[r] : upperPlanes[r];
  const weight = reinterpret<f64>(reinterpret<u64>(abs(y) / divisors[r]) & mask);
  if (p < 0 || !(weight < INF)) return;
  used[usedCount] = planes[p];
  weights[usedCount++] = weight;
}

function useBasis(multipliers: Floats, scale: f64, mask: u64): void {
  usedCount = 0;
  for (let j = 0; j < lp.columns; j++)
    if (abs(multipliers[j]) > 1e-13) useRow(lp.basis[j], scale * multipliers[j], mask);
}

function addWeighted(lower: f64, gate: Gate): f64 {
  return down(lower + productLo(gate.weightLo, gate.weightHi, gate.lo, gate.hi));
}

/** A lower bound on sign * goal, as `reduce` in the checker: no plane is negative, so their sum may be subtracted. */
function provedBound(goal: Gate, sign: f64): f64 {
  const whole = model.whole;
  clearWeights(whole);
  goal.weightLo = sign;
  goal.weightHi = sign;
  let lower: f64 = 0;
  for (let k = 0; k < usedCount; k++) {
    const plane = used[k];
    const y = weights[k];
    lower = down(lower - mulUp(y, plane.constant));
    addWeight(plane.first, -y, -y, plane.firstFactor, plane.firstFactor);
    if (plane.secondFactor !== 0) addWeight(plane.second, -y, -y, plane.secondFactor, plane.secondFactor);
    if (plane.thirdFactor !== 0) addWeight(plane.third, -y, -y, plane.thirdFactor, plane.thirdFactor);
  }
  for (let k = whole.gates.length - 1; k >= 0; k--) {
    const gate = whole.gates[k];
    if (gate.weightLo === 0 && gate.weightHi === 0) continue;
    if (gate.op === SUM) {
      spreadWeight(gate);
      lower = down(lower + productLo(gate.weightLo, gate.weightHi, down(gate.constant), up(gate.constant)));
    } else lower = addWeighted(lower, gate);
  }
  for (let i = 0; i < model.size; i++) lower = addWeighted(lower, model.gates[i]);
  model.work += whole.cost + 4 * usedCount;
  return lower;
}

function writeBound(target: i32, side: i32): void {
  kept = true;
  for (let k = 0; k < usedCount; k++) writePlane(used[k]);
  line(BOUND);
  write(target);
  write(side);
  for (let k = 0; k < usedCount; k++) {
    write(used[k].number);
    write(weights[k]);
  }
}

const ALL_BITS: u64 = ~(<u64>0);
const HIGH_BITS: u64 = ALL_BITS << 22;

/** After the simplex found no feasible vertex: whether its multipliers prove that. */
function provesEmpty(): bool {
  useBasis(lp.shares, -lp.conflictSide, ALL_BITS);
  useRow(lp.conflict, lp.conflictSide, ALL_BITS);
  if (!(provedBound(model.rows[model.objectiveRow].root, 0) > 0)) return false;
  writeBound(model.size + 1, 0);
  return true;
}

/** Sets the cost to the objective, scaled to length 1, and returns the length that it had. */
function setCost(): f64 {
  clear(at(cost, 0), lp.columns);
  startForm(0);
  addToForm(model.rows[model.objectiveRow].root, 1);
  const norm = formNorm();
  if (formBudget < 0 || !(norm > 1e-280 && norm < INF)) return 0;
  for (let k = 0; k < touchedCount; k++) cost[touched[k]] = form[touched[k]] / norm;
  return norm;
}

/** Keeps the optimal vertex as a point to try. */
function noteVertex(): void {
  hasRelaxedPoint = true;
  for (let i = 0; i < model.size; i++) {
    const gate = model.gates[i];
    relaxedPoint[i] = max(
      gate.lo,
      min(gate.hi, gate.column < 0 ? gate.centre : gate.centre + gate.radius * lp.vertex[gate.column]),
    );
  }
}

function dropReached(): void {
  for (let i = 0; i < model.size; i++) {
    const column = model.gates[i].column;
    if (column < 0 || lp.vertex[column] < 2 * WORTH_SOLVING - 1) pending[2 * i] = 0;
    if (column < 0 || lp.vertex[column] > 1 - 2 * WORTH_SOLVING) pending[2 * i + 1] = 0;
  }
}

/** The pending end that the vertex is nearest to, so that each program starts close to its optimum. */
function nearestPending(): i32 {
  let best = -1;
  let nearest = INF;
  for (let e = 0; e < 2 * model.size; e++) {
    if (pending[e] === 0) continue;
    const distance = (e & 1 ? -1 : 1) * lp.vertex[model.gates[e >> 1].column];
    if (distance >= nearest) continue;
    nearest = distance;
    best = e;
  }
  return best;
}

/** After `boundOnPolytope`: minimises and maximises each variable. False if nothing is left. */
export function reduceOnPolytope(): bool {
  for (let e = 0; e < 2 * model.size; e++) pending[e] = 1;
  dropReached();
  for (let e = nearestPending(); e >= 0; e = nearestPending()) {
    const i = e >> 1;
    const gate = model.gates[i];
    const sign: f64 = e & 1 ? -1 : 1;
    pending[e] = 0;
    const solved = pushColumn(gate.column, sign, 2 * WORTH_SOLVING - 1);
    dropReached();
    if (!solved) continue;
    useBasis(lp.multipliers, gate.radius, HIGH_BITS);
    const lower = provedBound(gate, sign);
    const lo = sign > 0 ? lower : -INF;
    const hi = sign > 0 ? INF : -lower;
    if (shareCut(gate.lo, gate.hi, lo, hi) <= WORTH_KEEPING) continue;
    writeBound(i, e & 1);
    if (!restrict(i, lo, hi)) return false;
  }
  return true;
}

/** Builds the polytope, looks for a vertex, and bounds the objective. False if nothing is left. */
export function boundOnPolytope(): bool {
  hasRelaxedPoint = false;
  logStart = mark();
  kept = false;
  if (!available) return true;
  line(POLYTOPE);
  if (!forward(model.whole, model.box)) return false;
  for (let j = 0; j <= model.objectiveRow; j++) if (!impose(model.rows[j])) return false;
  if (!backward(model.whole)) return false;
  buildProgram();
  const scale = setCost();
  const outcome = minimise(cost);
  if (outcome === INFEASIBLE && provesEmpty()) return false;
  if (outcome === OPTIMAL) noteVertex();
  if (scale === 0) return true;
  useBasis(lp.multipliers, scale, ALL_BITS);
  const lower = provedBound(model.rows[model.objectiveRow].root, 1);
  if (!exceedsCutoff(lower) && shareRaised(lower) <= WORTH_KEEPING) return true;
  writeBound(model.size, 0);
  return raiseObjective(lower);
}

/** Takes the polytope's lines back if it proved no bound, and otherwise keeps what its sweep found too. */
export function leavePolytope(): bool {
  if (!kept) rewind(logStart);
  for (let i = 0; kept && i < model.size; i++) if (!restrict(i, model.gates[i].lo, model.gates[i].hi)) return false;
  return true;
}
