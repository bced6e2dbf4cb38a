// Mean-value forms: the centred bound on the objective, interval Newton, and its test for a zero.
import { EQUAL, Floats, floats, Ints, ints, middle, model, Row, unset } from "./circuit.ts";
import { addMultiple, at, clear, padded, scaleRow } from "./dense.ts";
import { CENTRE, COMBINE, line, mark, rewind, UNKNOWN, write } from "./log.ts";
import {
  raiseObjective,
  restrict,
  shareCut,
  shareRaised,
  touchesLower,
  touchesUpper,
  WORTH_KEEPING,
} from "./propagate.ts";
import { down, factors, INF, most, out, productHi, productLo, quotient, TINY, UNIT, up } from "./rounding.ts";
import { isContinuous, slopes } from "./sweeps.ts";

/** Beyond this many entries the dense elimination is left out. */
const MAX_ENTRIES = 8_000_000;

/** The centre, as a box of points. */
let centre = unset<Floats>();
/** The rows in use, and their values at the centre as pairs. */
let equations = unset<StaticArray<Row>>();
let values = unset<Floats>();
let count = 0;
/** For each equation, its midpoint slopes and then its multipliers, `width` entries in all. */
let matrix = unset<Floats>();
let width = 0;
/** The unknown that each equation was solved for, or -1 if it depends on those before it. */
let unknowns = unset<Ints>();
/** How much each variable is preferred as an unknown; 0 rules it out. */
let preference = unset<Floats>();
/** One combination of the equations: its slopes as midpoints and radii, and its own slope and right side. */
let combined = unset<Floats>();
let images = unset<Floats>();
let slopeLo: f64 = 0;
let slopeHi: f64 = 0;
let restLo: f64 = 0;
let restHi: f64 = 0;

export function prepareNewton(): void {
  const n = model.size;
  let rows = model.rows.length - model.objectiveRow - 1;
  for (let j = 0; j < model.objectiveRow; j++) rows += <i32>(model.rows[j].kind === EQUAL);
  if (<f64>rows * <f64>(n + rows) > MAX_ENTRIES) rows = 0;
  centre = floats(2 * n);
  equations = new StaticArray<Row>(rows);
  values = floats(2 * rows);
  matrix = floats(rows * padded(n + rows));
  unknowns = ints(rows);
  preference = floats(n);
  combined = floats(2 * n);
  images = floats(2 * n);
}

export function preferenceAddress(): usize {
  return changetype<usize>(preference);
}

function placeCentre(): void {
  for (let i = 0; i < model.size; i++) {
    centre[2 * i] = middle(model.box[2 * i], model.box[2 * i + 1]);
    centre[2 * i + 1] = centre[2 * i];
  }
}

function writeCentre(): void {
  line(CENTRE);
  for (let i = 0; i < model.size; i++) write(centre[2 * i]);
}

/** Takes the row's slopes on the box, and leaves its value at the centre in its root. False unless all are finite. */
function linearise(row: Row): bool {
  if (!isContinuous(row, model.box)) return false;
  slopes(row);
  for (let k = 0; k < row.slopes.length; k++) if (abs(row.slopes[k]) === INF) return false;
  return isContinuous(row, centre) && row.root.hi - row.root.lo < INF;
}

/** Raises the objective's lower bound to that of its centred form. */
export function boundObjective(): bool {
  const row = model.rows[model.objectiveRow];
  const box = model.box;
  placeCentre();
  if (row.variables.length === 0 || !linearise(row)) return true;
  let lower = row.root.lo;
  for (let k = 0; k < row.variables.length; k++) {
    const i = 2 * row.variables[k];
    lower = down(
      lower + productLo(row.slopes[2 * k], row.slopes[2 * k + 1], down(box[i] - centre[i]), up(box[i + 1] - centre[i])),
    );
  }
  if (shareRaised(lower) <= WORTH_KEEPING && lower <= box[2 * model.size + 1]) return true;
  writeCentre();
  line(COMBINE);
  write(model.size);
  return raiseObjective(lower);
}

function useEquation(row: Row): bool {
  if (count === equations.length || !linearise(row)) return false;
  values[2 * count] = row.root.lo;
  values[2 * count + 1] = row.root.hi;
  equations[count++] = row;
  return true;
}

function useEquations(): void {
  placeCentre();
  count = 0;
  for (let j = 0; j < model.objectiveRow; j++) {
    model.rows[j].solved = false;
    if (model.rows[j].kind === EQUAL) useEquation(model.rows[j]);
  }
}

/** Gauss-Jordan elimination on the midpoint slopes, which leaves multipliers that isolate one unknown each. */
function eliminate(): i32 {
  const n = model.size;
  width = padded(n + count);
  clear(at(matrix, 0), count * width);
  for (let r = 0; r < count; r++) {
    const row = equations[r];
    let size: f64 = 0;
    for (let k = 0; k < row.variables.length; k++) {
      const slope = 0.5 * row.slopes[2 * k] + 0.5 * row.slopes[2 * k + 1];
      matrix[r * width + row.variables[k]] = slope;
      size = most(size, abs(slope) * preference[row.variables[k]]);
    }
    matrix[r * width + n + r] = 1;
    if (size > 0) scaleRow(at(matrix, r * width), 1 / size, width);
  }
  let rank = 0;
  for (let r = 0; r < count; r++) {
    let pivot = -1;
    let best = 1e-13;
    for (let i = 0; i < n; i++) {
      const size = abs(matrix[r * width + i]) * preference[i];
      // An entry that overflowed gives NaN, which must not make an unknown of a variable that is ruled out.
      if (!(size > best)) continue;
      best = size;
      pivot = i;
    }
    unknowns[r] = pivot;
    if (pivot < 0) continue;
    rank++;
    preference[pivot] = 0;
    scaleRow(at(matrix, r * width), 1 / matrix[r * width + pivot], width);
    for (let other = 0; other < count; other++) {
      const factor = matrix[other * width + pivot];
      if (other !== r && factor !== 0) addMultiple(at(matrix, other * width), at(matrix, r * width), -factor, width);
    }
  }
  return rank;
}

/**
 * Brings combination r to the form slope (x_i - centre_i) = rest. Each slope is a sum of `count` products, taken as a
 * midpoint and a radius; the radius includes (count + 6) UNIT of each product's size, and TINY for underflow.
 */
function isolate(r: i32): bool {
  const n = model.size;
  const box = model.box;
  const allowance = <f64>(count + 6) * UNIT;
  clear(at(combined, 0), 2 * n);
  let lo: f64 = 0;
  let hi: f64 = 0;
  for (let e = 0; e < count; e++) {
    const y = matrix[r * width + n + e];
    if (y === 0) continue;
    if (!(abs(y) < 1e200)) return false;
    const row = equations[e];
    lo = down(lo - productHi(y, y, values[2 * e], values[2 * e + 1]));
    hi = up(hi - productLo(y, y, values[2 * e], values[2 * e + 1]));
    model.work += 1 + (row.variables.length >> 1);
    for (let k = 0, terms = row.variables.length; k < terms; k++) {
      const low = y * row.slopes[2 * k];
      const high = y * row.slopes[2 * k + 1];
      const i = 2 * row.variables[k];
      combined[i] += 0.5 * (low + high);
      combined[i + 1] += 0.5 * abs(high - low) + allowance * (abs(low) + abs(high)) + TINY;
    }
  }
  model.work += n;
  for (let i = 0; i < n; i++) {
    // A sum that overflowed on the way says nothing about its true value.
    if (!(abs(combined[2 * i]) < INF)) return false;
    const sl = down(combined[2 * i] - combined[2 * i + 1]);
    const sh = up(combined[2 * i] + combined[2 * i + 1]);
    if (i === unknowns[r]) {
      slopeLo = sl;
      slopeHi = sh;
    } else {
      const dl = down(box[2 * i] - centre[2 * i]);
      const dh = up(box[2 * i + 1] - centre[2 * i]);
      lo = down(lo - productHi(sl, sh, dl, dh));
      hi = up(hi - productLo(sl, sh, dl, dh));
    }
  }
  restLo = lo;
  restHi = hi;
  return true;
}

function writeCombination(rule: i32, r: i32): void {
  line(rule);
  write(unknowns[r]);
  for (let e = 0; e < count; e++) {
    const y = matrix[r * width + model.size + e];
    if (y === 0) continue;
    write(equations[e].index);
    write(y);
  }
}

/** One Gauss-Seidel sweep on the equations, and on the derivatives that must vanish in the box. */
export function newton(): bool {
  const box = model.box;
  useEquations();
  for (let i = 0; i < model.size; i++) {
    const variable = model.variables[i];
    const size = box[2 * i + 1] - box[2 * i];
    preference[i] = variable.given || size === INF ? 0 : size + 1e-9 * abs(box[2 * i]);
    if (variable.free && !touchesLower(i) && !touchesUpper(i)) useEquation(model.rows[model.objectiveRow + 1 + i]);
  }
  if (count === 0 || eliminate() === 0) return true;
  const start = mark();
  let kept = false;
  writeCentre();
  for (let r = 0; r < count; r++) {
    const i = unknowns[r];
    if (i < 0 || !isolate(r)) continue;
    const c = centre[2 * i];
    factors(restLo, restHi, slopeLo, slopeHi, down(box[2 * i] - c), up(box[2 * i + 1] - c));
    const empty = out.lo > out.hi;
    const lo = down(c + out.lo);
    const hi = up(c + out.hi);
    if (
      !empty &&
      lo <= box[2 * i + 1] &&
      hi >= box[2 * i] &&
      shareCut(box[2 * i], box[2 * i + 1], lo, hi) <= WORTH_KEEPING
    )
      continue;
    kept = true;
    writeCombination(COMBINE, r);
    if (empty || !restrict(i, lo, hi)) return false;
  }
  if (!kept) rewind(start);
  return true;
}

/**
 * The Newton test of src/check/mean-value.ts on the box, for as many independent equations as there are, with
 * unknowns chosen by `preference`. Each unknown's range is replaced by its Newton image, and its preference by -1.
 * Returns the number of unknowns if the test passes, and its complement if not.
 */
export function testNewton(): i32 {
  const box = model.box;
  useEquations();
  const rank = eliminate();
  let passes = true;
  writeCentre();
  for (let r = 0; r < count; r++) {
    const i = unknowns[r];
    if (i < 0) continue;
    if (!isolate(r) || (slopeLo <= 0 && slopeHi >= 0)) return ~0;
    writeCombination(UNKNOWN, r);
    quotient(restLo, restHi, slopeLo, slopeHi);
    images[2 * i] = down(centre[2 * i] + out.lo);
    images[2 * i + 1] = up(centre[2 * i] + out.hi);
    passes =
      passes && images[2 * i] > box[2 * i] && images[2 * i + 1] < box[2 * i + 1] && box[2 * i + 1] - box[2 * i] < INF;
  }
  for (let r = 0; r < count; r++) {
    const i = unknowns[r];
    equations[r].solved = i >= 0;
    if (i < 0) continue;
    box[2 * i] = images[2 * i];
    box[2 * i + 1] = images[2 * i + 1];
    preference[i] = -1;
  }
  return passes ? rank : ~rank;
}
