// The step `polytope` with its `plane` and `bound` lines, as src/check/planes.ts has them.
import {
  CONSTANT,
  DIV,
  Floats,
  floats,
  Gate,
  Ints,
  IRREGULAR,
  ints,
  MAX,
  MIN,
  MUL,
  model,
  POW,
  POWN,
  SMOOTH,
  SUM,
  unset,
} from "./circuit.ts";
import { curvature, firstSlope, image } from "./operations.ts";
import { impose, raiseObjective, restrict } from "./propagate.ts";
import { demand, endLine, failed, hasMore, index, numeral, takes, takesArgument } from "./replay-text.ts";
import { down, INF, least, most, mulDown, mulUp, out, productLo, up } from "./rounding.ts";
import { addWeight, backward, clearWeights, forward, narrow, spreadWeight } from "./sweeps.ts";

const MAX_PLANES = 1 << 14;

/** Plane p is  constants[p] + three factors times their gates >= 0. The constant is rounded up; the rest is exact. */
let constants = unset<Floats>();
let termGates = unset<StaticArray<Gate>>();
let termFactors = unset<Floats>();
let count = 0;
/** For each gate, whether a sweep of the whole system encloses it. */
let swept = unset<Ints>();

export function preparePolytopes(): void {
  const gates = model.whole.gates;
  constants = floats(min(MAX_PLANES, 16 * (model.size + gates.length)));
  termGates = new StaticArray<Gate>(3 * constants.length);
  termFactors = floats(3 * constants.length);
  swept = ints(model.gates.length);
  for (let i = 0; i < model.size; i++) swept[i] = 1;
  for (let k = 0; k < gates.length; k++) swept[gates[k].index] = 1;
}

function keep(constant: f64, first: Gate, x: f64, second: Gate, y: f64, third: Gate, z: f64): void {
  if (!demand(count < constants.length && abs(constant) < INF)) return;
  const at = 3 * count;
  termGates[at] = first;
  termGates[at + 1] = second;
  termGates[at + 2] = third;
  termFactors[at] = x;
  termFactors[at + 1] = y;
  termFactors[at + 2] = z;
  constants[count++] = constant;
}

/** A side as a sign: 1 for the lower one. */
function readSide(): f64 {
  return index(2) === 0 ? 1 : -1;
}

function readGate(): Gate {
  const g = index(model.gates.length);
  demand(swept[g] !== 0);
  return model.gates[g];
}

/** The least that sign times a number of [lo, hi] can be. */
function signedLo(sign: f64, lo: f64, hi: f64): f64 {
  return sign > 0 ? lo : -hi;
}

function rangePlane(gate: Gate): void {
  const sign = readSide();
  keep(-signedLo(sign, gate.lo, gate.hi), gate, sign, gate, 0, gate, 0);
}

/** sign (a - p)(b - q) >= 0, where w = a b. */
function productPlane(sign: f64, w: Gate, a: Gate, b: Gate, p: f64, q: f64): void {
  keep(mulUp(sign * p, q), w, sign, a, -sign * q, b, -sign * p);
}

function isSquare(gate: Gate): bool {
  return gate.op === POWN && gate.n === 2;
}

function cornerPlane(gate: Gate): void {
  const sign = readSide();
  const other = readSide();
  const p = numeral();
  const q = numeral();
  if (!demand(gate.op === MUL || gate.op === DIV || isSquare(gate))) return;
  const a = gate.op === DIV ? gate : gate.a;
  const b = gate.b;
  demand(sign * p <= signedLo(sign, a.lo, a.hi) && other * q <= signedLo(other, b.lo, b.hi));
  productPlane(sign * other, gate.op === DIV ? gate.a : gate, a, b, p, q);
}

function tangentPlane(gate: Gate): void {
  const sign = readSide();
  const p = numeral();
  if (demand(sign > 0 && isSquare(gate))) productPlane(1, gate, gate.a, gate.a, p, p);
}

/** The gate less one operand is min or max of 0 and the operands' difference. */
function choicePlane(gate: Gate): void {
  const sign = readSide();
  const first = index(2) === 0;
  if (!demand(gate.op === MIN || gate.op === MAX)) return;
  const one = first ? gate.a : gate.b;
  const other = first ? gate.b : gate.a;
  const difference = sign > 0 ? down(other.lo - one.hi) : up(other.hi - one.lo);
  keep(-sign * (gate.op === MIN ? least(0, difference) : most(0, difference)), gate, sign, one, -sign, gate, 0);
}

/** At the last point of a line, for h(x) = sign f(x) - s x: a lower bound on h, and the range of its slope. */
let height: f64 = 0;
let rateLo: f64 = 0;
let rateHi: f64 = 0;

function sampleAt(gate: Gate, sign: f64, s: f64, x: f64): void {
  image(gate, x, x);
  if (!demand(model.regularity !== IRREGULAR && out.lo <= out.hi)) return;
  height = down(signedLo(sign, out.lo, out.hi) - mulUp(s, x));
  firstSlope(gate, x, x, out.lo, out.hi);
  rateLo = down(signedLo(sign, out.lo, out.hi) - s);
  rateHi = up(-signedLo(-sign, out.lo, out.hi) - s);
}

/** Between two points h is below its chord by at most max(h'', 0) width^2 / 8, and above its tangents if convex. */
function linePlane(gate: Gate): void {
  const sign = readSide();
  const s = sign * numeral();
  const op = gate.op;
  const unary = op === POWN || op > MAX || (op === POW && gate.b.op === CONSTANT && gate.b.n !== IRREGULAR);
  let x = numeral();
  if (!demand(unary && hasMore() && x <= gate.a.lo)) return;
  model.regularity = SMOOTH;
  sampleAt(gate, sign, s, x);
  let offset = INF;
  while (hasMore()) {
    const from = x;
    const left = height;
    const leftRate = rateLo;
    x = numeral();
    if (!demand(from <= x)) return;
    curvature(gate, from, x);
    const convex = signedLo(sign, out.lo, out.hi) >= 0;
    const width = up(x - from);
    const sag = mulUp(most(-signedLo(-sign, out.lo, out.hi), 0), mulUp(0.125, mulUp(width, width)));
    sampleAt(gate, sign, s, x);
    let floor = down(least(left, height) - sag);
    if (convex) {
      floor = most(floor, down(left + mulDown(least(leftRate, 0), width)));
      floor = most(floor, down(height - mulUp(most(rateHi, 0), width)));
    }
    offset = least(offset, floor);
  }
  demand(x >= gate.a.hi);
  keep(-offset, gate, sign, gate.a, -s, gate, 0);
}

function readPlane(): void {
  if (takesArgument("corner")) cornerPlane(readGate());
  else if (takesArgument("line")) linePlane(readGate());
  else if (takesArgument("range")) rangePlane(readGate());
  else if (takesArgument("tangent")) tangentPlane(readGate());
  else if (demand(takesArgument("choice"))) choicePlane(readGate());
}

/** A lower bound on sign * goal. No plane is negative, so the line's combination of them may be subtracted. */
function readLowerBound(goal: Gate, sign: f64): f64 {
  const gates = model.whole.gates;
  clearWeights(model.whole);
  goal.weightLo = sign;
  goal.weightHi = sign;
  let lower: f64 = 0;
  while (hasMore()) {
    const p = index(count);
    const y = numeral();
    if (!demand(y >= 0)) return -INF;
    lower = down(lower - mulUp(y, constants[p]));
    for (let k = 3 * p; k < 3 * p + 3; k++)
      if (termFactors[k] !== 0) addWeight(termGates[k], -y, -y, termFactors[k], termFactors[k]);
  }
  for (let k = gates.length - 1; k >= -model.size; k--) {
    const gate = k >= 0 ? gates[k] : model.gates[~k];
    if (k >= 0 && gate.weightLo === 0 && gate.weightHi === 0) continue;
    const isSum = gate.op === SUM;
    if (isSum) spreadWeight(gate);
    const lo = isSum ? down(gate.constant) : gate.lo;
    lower = down(lower + productLo(gate.weightLo, gate.weightHi, lo, isSum ? up(gate.constant) : gate.hi));
  }
  return lower;
}

/** A bound on a variable, on the objective from below, or (after these) on 0. */
function replayBound(): bool {
  const i = index(model.size + 2);
  const sign = readSide();
  const objective = model.rows[model.objectiveRow].root;
  if (i > model.size) return !(readLowerBound(objective, 0) > 0);
  if (i === model.size) return demand(sign > 0) && raiseObjective(readLowerBound(objective, 1));
  const lower = readLowerBound(model.gates[i], sign);
  if (!restrict(i, sign > 0 ? lower : -INF, sign > 0 ? INF : -lower)) return false;
  return narrow(model.gates[i], model.box[2 * i], model.box[2 * i + 1]);
}

export function replayPolytope(): bool {
  if (!forward(model.whole, model.box)) return false;
  for (let j = 0; j <= model.objectiveRow; j++) if (!impose(model.rows[j])) return false;
  if (!raiseObjective(model.rows[model.objectiveRow].root.lo) || !backward(model.whole)) return false;
  for (let i = 0; i < model.size; i++) if (!restrict(i, model.gates[i].lo, model.gates[i].hi)) return false;
  count = 0;
  while (endLine()) {
    if (takes("plane")) readPlane();
    else if (!takes("bound")) break;
    else if (!replayBound()) return false;
  }
  return !failed;
}
