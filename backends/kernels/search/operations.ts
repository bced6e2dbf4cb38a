// The fast twin of src/check/operations.ts. Each result holds the one computed there, and is left in `out`.
import {
  ABS,
  CONSTANT,
  CONTINUOUS,
  COS,
  DIV,
  EXP,
  Gate,
  IRREGULAR,
  LOG,
  MAX,
  MIN,
  MUL,
  model,
  POW,
  POWN,
  SIN,
  SMOOTH,
  SQRT,
  XLOGX,
} from "./circuit.ts";
import {
  expDown,
  expUp,
  logDown,
  logUp,
  MAX_ANGLE,
  powerRange,
  realPower,
  rootDown,
  rootUp,
  sinePreimage,
  sineRange,
} from "./elementary.ts";
import {
  ask,
  CURVATURE,
  FIRST_PREIMAGE,
  FIRST_SLOPE,
  IMAGE,
  REGULARITY,
  SECOND_PREIMAGE,
  SECOND_SLOPE,
} from "./host.ts";
import {
  divDown,
  divUp,
  down,
  either,
  factors,
  give,
  INF,
  least,
  most,
  mulDown,
  mulUp,
  out,
  product,
  quotient,
  up,
} from "./rounding.ts";

/** What a call to the host costs, and what an elementary function does, on the clock of `model.work`. */
const HOST_COST: f64 = 150;
const FUNCTION_COST: f64 = 6;

function askHost(question: i32, gate: Gate, al: f64, ah: f64, wl: f64, wh: f64): void {
  model.work += HOST_COST;
  ask(question, gate.index, al, ah, gate.b.lo, gate.b.hi, wl, wh);
}

export function limitRegularity(regularity: i32): void {
  if (regularity < model.regularity) model.regularity = regularity;
}

function wholePower(lo: f64, hi: f64, n: i32): void {
  powerRange(lo, hi, abs(n));
  if (n >= 0) return;
  quotient(1, 1, out.lo, out.hi);
}

function scale(lo: f64, hi: f64): void {
  product(lo, hi, out.lo, out.hi);
}

/** x log x for hi > 0. It is convex, tends to 0 at 0, and is least at 1/e, which is between the two numbers here. */
function entropy(lo: f64, hi: f64): void {
  const end = lo > 0.36787944117145 ? lo : hi;
  const lowest = lo > 0.36787944117145 || hi < 0.36787944117144 ? mulDown(end, logDown(end)) : -0.36787944117145;
  give(most(lowest, -0.36787944117145), most(lo > 0 ? mulUp(lo, logUp(lo)) : 0, mulUp(hi, logUp(hi))));
}

function isSmallAngle(lo: f64, hi: f64): bool {
  return lo >= -MAX_ANGLE && hi <= MAX_ANGLE;
}

/** The gate's range when its first operand is in [lo, hi]. It also lowers `model.regularity` to that of the gate. */
export function image(gate: Gate, lo: f64, hi: f64): void {
  const b = gate.b;
  const holdsZero = lo <= 0 && hi >= 0;
  switch (gate.op) {
    case MUL:
      product(lo, hi, b.lo, b.hi);
      return;
    case DIV:
      if (b.lo <= 0 && b.hi >= 0) limitRegularity(IRREGULAR);
      quotient(lo, hi, b.lo, b.hi);
      return;
    case POWN:
      if (gate.n < 0 && holdsZero) limitRegularity(IRREGULAR);
      wholePower(lo, hi, gate.n);
      return;
    case MIN:
    case MAX:
      if (lo <= b.hi && b.lo <= hi) limitRegularity(CONTINUOUS);
      if (gate.op === MIN) give(least(lo, b.lo), least(hi, b.hi));
      else give(most(lo, b.lo), most(hi, b.hi));
      return;
    case ABS:
      if (holdsZero) limitRegularity(CONTINUOUS);
      give(most(0, most(lo, -hi)), most(-lo, hi));
      return;
    case SQRT:
      limitRegularity(lo > 0 ? SMOOTH : lo === 0 ? CONTINUOUS : IRREGULAR);
      if (hi < 0) give(INF, -INF);
      else give(rootDown(most(lo, 0), 2), rootUp(hi, 2));
      return;
    case EXP:
      model.work += FUNCTION_COST;
      give(expDown(lo), expUp(hi));
      return;
    case LOG:
      model.work += FUNCTION_COST;
      if (lo <= 0) limitRegularity(IRREGULAR);
      if (hi <= 0) give(INF, -INF);
      else give(logDown(lo), logUp(hi));
      return;
    case XLOGX:
      model.work += FUNCTION_COST;
      if (lo <= 0) limitRegularity(IRREGULAR);
      if (hi <= 0) give(INF, -INF);
      else entropy(lo, hi);
      return;
    case SIN:
    case COS:
      model.work += FUNCTION_COST;
      if (isSmallAngle(lo, hi)) sineRange(lo, hi, gate.op - SIN);
      else if (hi - lo > 7) give(-1, 1);
      else break;
      return;
    case POW:
      if (lo <= 0) break;
      model.work += 2 * FUNCTION_COST;
      realPower(lo, hi, b.lo, b.hi);
      return;
  }
  askHost(REGULARITY, gate, lo, hi, 0, 0);
  limitRegularity(<i32>out.lo);
  askHost(IMAGE, gate, lo, hi, 0, 0);
}

function orWhole(): void {
  if (out.lo > out.hi) give(-INF, INF);
}

/** The slope of min(x, y) by x. */
function choiceSlope(xl: f64, xh: f64, yl: f64, yh: f64): void {
  give(xh < yl ? 1 : 0, yh < xl ? 0 : 1);
}

/** The slope by the first operand on [lo, hi], where the gate is regular and has the range [wl, wh]. */
export function firstSlope(gate: Gate, lo: f64, hi: f64, wl: f64, wh: f64): void {
  const b = gate.b;
  const op = gate.op;
  if (op === MUL) give(b.lo, b.hi);
  else if (op === POWN) {
    wholePower(lo, hi, gate.n - 1);
    scale(gate.n, gate.n);
  } else if (op === DIV) quotient(1, 1, b.lo, b.hi);
  else if (op === EXP) give(wl, wh);
  else if (op === LOG) quotient(1, 1, lo, hi);
  else if (op === XLOGX) give(down(logDown(lo) + 1), up(logUp(hi) + 1));
  else if (op === SQRT) quotient(0.5, 0.5, wl, wh);
  else if (op === MIN) choiceSlope(lo, hi, b.lo, b.hi);
  else if (op === MAX) choiceSlope(b.lo, b.hi, lo, hi);
  else if (op === ABS) give(lo > 0 ? 1 : -1, hi < 0 ? -1 : 1);
  else if (op === SIN || op === COS) {
    if (isSmallAngle(lo, hi)) sineRange(lo, hi, op - SIN + 1);
    else if (hi - lo > 7) give(-1, 1);
    else askHost(FIRST_SLOPE, gate, lo, hi, wl, wh);
  } else if (op === POW && lo > 0) {
    realPower(lo, hi, down(b.lo - 1), up(b.hi - 1));
    scale(b.lo, b.hi);
  } else askHost(FIRST_SLOPE, gate, lo, hi, wl, wh);
  orWhole();
}

export function secondSlope(gate: Gate): void {
  const a = gate.a;
  const b = gate.b;
  if (gate.op === MUL) give(a.lo, a.hi);
  else if (gate.op === DIV) quotient(-gate.hi, -gate.lo, b.lo, b.hi);
  else if (gate.op === MIN) choiceSlope(b.lo, b.hi, a.lo, a.hi);
  else if (gate.op === MAX) choiceSlope(a.lo, a.hi, b.lo, b.hi);
  else askHost(SECOND_SLOPE, gate, a.lo, a.hi, gate.lo, gate.hi);
}

/** The second derivative by the first operand on [lo, hi]. It lowers `model.regularity` as `image` does. */
export function curvature(gate: Gate, lo: f64, hi: f64): void {
  image(gate, lo, hi);
  if (model.regularity === IRREGULAR) return;
  const op = gate.op;
  const b = gate.b;
  if (op === POWN) {
    // |n| < 2^20, so the product is exact.
    const factor = <f64>gate.n * <f64>(gate.n - 1);
    wholePower(lo, hi, gate.n - 2);
    scale(factor, factor);
  } else if (op === SIN || op === COS) give(-out.hi, -out.lo);
  else if (op === ABS) give(0, lo < 0 && hi > 0 ? INF : 0);
  else if (op === XLOGX) quotient(1, 1, lo, hi);
  else if (op === LOG) {
    wholePower(lo, hi, -2);
    scale(-1, -1);
  } else if (op === SQRT) {
    wholePower(out.lo, out.hi, -3);
    orWhole();
    scale(-0.25, -0.25);
  } else if (op === POW && lo > 0) {
    realPower(lo, hi, down(b.lo - 2), up(b.hi - 2));
    scale(b.lo, b.hi);
    scale(down(b.lo - 1), up(b.hi - 1));
  } else if (op !== EXP) askHost(CURVATURE, gate, lo, hi, out.lo, out.hi);
  orWhole();
}

/** The x >= 0 with x^n in [wl, wh]. */
function positiveRoots(wl: f64, wh: f64, n: i32): void {
  if (wh < 0 || (wh === 0 && n < 0)) give(INF, -INF);
  else if (n > 0) give(rootDown(most(wl, 0), n), rootUp(wh, n));
  else give(rootDown(divDown(1, wh), -n), rootUp(divUp(1, most(wl, 0)), -n));
}

/** A range that holds what is left of the first operand, given the gate's narrowed range. */
export function firstPreimage(gate: Gate): void {
  const a = gate.a;
  const b = gate.b;
  const op = gate.op;
  // An end that was not narrowed says nothing new, and is not worth an inverse.
  const wl = gate.lo > gate.plainLo ? gate.lo : -INF;
  const wh = gate.hi < gate.plainHi ? gate.hi : INF;
  if (op === MUL) factors(gate.lo, gate.hi, b.lo, b.hi, a.lo, a.hi);
  else if (op === POWN || op === ABS) {
    const n = op === ABS ? 1 : gate.n;
    positiveRoots(wl, wh, n);
    const rightLo = out.lo;
    const rightHi = out.hi;
    if (op === POWN && n & 1) positiveRoots(-wh, -wl, n);
    either(a.lo, a.hi, -out.hi, -out.lo, rightLo, rightHi);
  } else if (op === DIV) product(gate.lo, gate.hi, b.lo, b.hi);
  else if (op === SQRT) give(mulDown(gate.lo, gate.lo), mulUp(gate.hi, gate.hi));
  else if (op === EXP) {
    if (wh <= 0) give(INF, -INF);
    else give(logDown(wl), logUp(wh));
  } else if (op === LOG) give(expDown(wl), expUp(wh));
  else if (op === XLOGX) give(0, most(3, gate.hi));
  else if (op === MIN) give(gate.lo, gate.hi < b.lo ? gate.hi : INF);
  else if (op === MAX) give(b.hi < gate.lo ? gate.lo : -INF, gate.hi);
  else if (op === SIN || op === COS) {
    model.work += 3 * FUNCTION_COST;
    if (isSmallAngle(a.lo, a.hi)) sinePreimage(a.lo, a.hi, op - SIN, gate.lo, gate.hi);
    else give(a.lo, a.hi);
  } else if (op === POW && gate.lo > 0 && (b.lo > 0 || b.hi < 0)) {
    quotient(1, 1, b.lo, b.hi);
    realPower(gate.lo, gate.hi, out.lo, out.hi);
  } else askHost(FIRST_PREIMAGE, gate, a.lo, a.hi, gate.lo, gate.hi);
}

export function secondPreimage(gate: Gate): void {
  const a = gate.a;
  const b = gate.b;
  if (gate.op === MUL) factors(gate.lo, gate.hi, a.lo, a.hi, b.lo, b.hi);
  else if (gate.op === DIV) factors(a.lo, a.hi, gate.lo, gate.hi, b.lo, b.hi);
  else if (gate.op === MIN) give(gate.lo, gate.hi < a.lo ? gate.hi : INF);
  else if (gate.op === MAX) give(a.hi < gate.lo ? gate.lo : -INF, gate.hi);
  else askHost(SECOND_PREIMAGE, gate, a.lo, a.hi, gate.lo, gate.hi);
}

/** Whether the gate has a second operand that varies. */
export function isBinary(gate: Gate): bool {
  return (gate.op === MUL || gate.op === DIV || (gate.op >= POW && gate.op <= MAX)) && gate.b.op !== CONSTANT;
}
