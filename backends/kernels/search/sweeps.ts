// The fast twin of src/check/ranges.ts: forward, backward and slope sweeps over a row's gates.
import {
  CONSTANT,
  Floats,
  floats,
  Gate,
  LOG,
  MUL,
  model,
  POW,
  Row,
  SMOOTH,
  SQRT,
  SUM,
  unset,
  XLOGX,
} from "./circuit.ts";
import {
  firstPreimage,
  firstSlope,
  image,
  isBinary,
  limitRegularity,
  secondPreimage,
  secondSlope,
} from "./operations.ts";
import { divDown, divUp, down, HUGE, INF, out, productHi, productLo, TINY, UNIT, up } from "./rounding.ts";

/** Partial sums and their absolute sums, for the longest sum gate. */
let partial = unset<Floats>();

export function prepareSweeps(longestSum: i32): void {
  partial = floats(2 * longestSum + 2);
}

/**
 * A lower bound on a sum of n terms that came out as `sum`, with the absolute sum `size`. An underflow is far below
 * the allowance for rounding, unless `size` is itself tiny. An infinity or a NaN gives -inf.
 */
function sumDown(sum: f64, size: f64, n: i32): f64 {
  const lo = sum - size * (<f64>(n + 6) * UNIT);
  if (size < TINY) return -2 * TINY;
  return lo >= -HUGE ? lo : -INF;
}

/** Whether each term of a sum is exactly 0 at the end where, times `sign`, it is least. */
function vanishes(gate: Gate, sign: f64): bool {
  for (let k = 0; k < gate.n; k++)
    if ((sign * gate.factors[k] > 0 ? gate.terms[k].lo : gate.terms[k].hi) !== 0) return false;
  return gate.constant === 0;
}

function forwardSum(gate: Gate): void {
  let lo = gate.constant;
  let hi = lo;
  let loSize = abs(lo);
  let hiSize = loSize;
  const terms = gate.terms;
  const factors = gate.factors;
  const n = gate.n;
  for (let k = 0; k < n; k++) {
    const factor = factors[k];
    const term = terms[k];
    const low = factor * (factor > 0 ? term.lo : term.hi);
    const high = factor * (factor > 0 ? term.hi : term.lo);
    lo += low;
    hi += high;
    loSize += abs(low);
    hiSize += abs(high);
  }
  gate.lo = loSize === 0 && vanishes(gate, 1) ? 0 : sumDown(lo, loSize, n);
  gate.hi = hiSize === 0 && vanishes(gate, -1) ? 0 : -sumDown(-hi, hiSize, n);
}

/** Encloses each gate of `row` on `box`, and sets `model.regularity`. False if the row is defined nowhere there. */
export function forward(row: Row, box: Floats): bool {
  const variables = row.variables;
  const gates = row.gates;
  model.work += row.cost;
  model.regularity = SMOOTH;
  for (let k = 0, count = variables.length; k < count; k++) {
    const i = variables[k];
    const gate = model.gates[i];
    gate.lo = box[2 * i];
    gate.hi = box[2 * i + 1];
  }
  for (let k = 0, count = gates.length; k < count; k++) {
    const gate = gates[k];
    const op = gate.op;
    if (op === SUM) forwardSum(gate);
    else if (op === MUL) {
      const a = gate.a;
      const b = gate.b;
      gate.lo = productLo(a.lo, a.hi, b.lo, b.hi);
      gate.hi = productHi(a.lo, a.hi, b.lo, b.hi);
    } else {
      if (op === CONSTANT) {
        limitRegularity(gate.n);
        gate.lo = gate.plainLo;
        gate.hi = gate.plainHi;
      } else {
        image(gate, gate.a.lo, gate.a.hi);
        gate.lo = out.lo;
        gate.hi = out.hi;
      }
      if (gate.lo > gate.hi) return false;
    }
    gate.plainLo = gate.lo;
    gate.plainHi = gate.hi;
  }
  return true;
}

/** Whether `row` is defined and continuous on all of `box`; its gates are then enclosed. */
export function isContinuous(row: Row, box: Floats): bool {
  return forward(row, box) && model.regularity > 0;
}

export function narrow(gate: Gate, lo: f64, hi: f64): bool {
  if (lo > gate.lo) gate.lo = lo;
  if (hi < gate.hi) gate.hi = hi;
  return gate.lo <= gate.hi;
}

/** From sign * sum <= limit: each term is at most the limit less the least that the others can be. */
function backwardSum(gate: Gate, sign: f64, limit: f64): bool {
  const terms = gate.terms;
  const factors = gate.factors;
  const n = gate.n;
  let sum = sign * gate.constant - limit;
  let size = abs(gate.constant) + abs(limit);
  for (let k = 0; k < n; k++) {
    partial[2 * k] = sum;
    partial[2 * k + 1] = size;
    const factor = sign * factors[k];
    const low = factor * (factor > 0 ? terms[k].lo : terms[k].hi);
    sum += low;
    size += abs(low);
  }
  sum = 0;
  size = 0;
  for (let k = n - 1; k >= 0; k--) {
    const factor = sign * factors[k];
    const term = terms[k];
    // Three more terms' worth of allowance covers the error of the factor that is divided by.
    const room = -sumDown(partial[2 * k] + sum, partial[2 * k + 1] + size, n + 3);
    const low = factor * (factor > 0 ? term.lo : term.hi);
    if (factor * (factor > 0 ? term.hi : term.lo) > room) {
      if (!(factor > 0 ? narrow(term, -INF, divUp(room, factor)) : narrow(term, divDown(-room, -factor), INF)))
        return false;
    }
    sum += low;
    size += abs(low);
  }
  return true;
}

/** After `forward` and `narrow`: carries what is known of each gate to its operands. False if nothing is left. */
export function backward(row: Row): bool {
  const gates = row.gates;
  model.work += row.cost;
  for (let k = gates.length - 1; k >= 0; k--) {
    const gate = gates[k];
    const op = gate.op;
    if (op === SUM) {
      if (gate.hi < gate.plainHi && !backwardSum(gate, 1, gate.hi)) return false;
      if (gate.lo > gate.plainLo && !backwardSum(gate, -1, -gate.lo)) return false;
    } else if (op !== CONSTANT) {
      const cutsDomain = model.regularity === 0 && (op === SQRT || op === LOG || op === POW || op >= XLOGX);
      if (gate.lo === gate.plainLo && gate.hi === gate.plainHi && !cutsDomain) continue;
      firstPreimage(gate);
      if (!narrow(gate.a, out.lo, out.hi)) return false;
      if (!isBinary(gate)) continue;
      secondPreimage(gate);
      if (!narrow(gate.b, out.lo, out.hi)) return false;
    }
  }
  return true;
}

export function clearWeights(row: Row): void {
  for (let k = 0, count = row.gates.length; k < count; k++) {
    row.gates[k].weightLo = 0;
    row.gates[k].weightHi = 0;
  }
  for (let k = 0, count = row.variables.length; k < count; k++) {
    model.gates[row.variables[k]].weightLo = 0;
    model.gates[row.variables[k]].weightHi = 0;
  }
}

/** Adds [al, ah] [bl, bh] to the gate's weight. */
export function addWeight(gate: Gate, al: f64, ah: f64, bl: f64, bh: f64): void {
  gate.weightLo = down(gate.weightLo + productLo(al, ah, bl, bh));
  gate.weightHi = up(gate.weightHi + productHi(al, ah, bl, bh));
}

/** Passes a sum's weight on to its terms. Each exact factor is within an ulp of the stored one. */
export function spreadWeight(gate: Gate): void {
  for (let k = 0; k < gate.n; k++) {
    addWeight(gate.terms[k], down(gate.factors[k]), up(gate.factors[k]), gate.weightLo, gate.weightHi);
  }
}

/** After `forward` on a box where `row` is continuous: fills `row.slopes`. Elsewhere they are only a hint. */
export function slopes(row: Row): void {
  model.work += 3 * row.cost;
  clearWeights(row);
  row.root.weightLo = 1;
  row.root.weightHi = 1;
  for (let k = row.gates.length - 1; k >= 0; k--) {
    const gate = row.gates[k];
    if (gate.op === SUM) spreadWeight(gate);
    else if (gate.op !== CONSTANT) {
      firstSlope(gate, gate.a.lo, gate.a.hi, gate.lo, gate.hi);
      addWeight(gate.a, out.lo, out.hi, gate.weightLo, gate.weightHi);
      if (!isBinary(gate)) continue;
      secondSlope(gate);
      addWeight(gate.b, out.lo, out.hi, gate.weightLo, gate.weightHi);
    }
  }
  for (let k = 0, count = row.variables.length; k < count; k++) {
    row.slopes[2 * k] = model.gates[row.variables[k]].weightLo;
    row.slopes[2 * k + 1] = model.gates[row.variables[k]].weightHi;
  }
}
