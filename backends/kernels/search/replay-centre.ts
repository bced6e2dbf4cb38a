// The step `centre` with its `combine` lines, as src/check/mean-value.ts has them.
import { EQUAL, Floats, floats, Ints, ints, model, Row, unset } from "./circuit.ts";
import { raiseObjective, restrict, touchesLower, touchesUpper } from "./propagate.ts";
import { argumentsLeft, demand, endLine, failed, hasMore, index, numeral, takes } from "./replay-text.ts";
import { down, factors, INF, least, most, out, productHi, productLo, TINY, UNIT, up } from "./rounding.ts";
import { isContinuous, slopes } from "./sweeps.ts";

/** The allowance for rounding in a combination holds for this many rows. */
const MAX_ROWS = 1 << 20;

/** The centre as a box of points, and its hull with the box. */
let centre = unset<Floats>();
let around = unset<Floats>();
/** For each row, whether it is linearised about this centre, and the range of its value there. */
let ready = unset<Ints>();
let values = unset<Floats>();
/** The slopes of one combination, as midpoints and radii. */
let combined = unset<Floats>();

export function prepareCentres(): void {
  centre = floats(2 * model.size);
  around = floats(2 * model.size);
  combined = floats(2 * model.size);
  ready = ints(model.rows.length);
  values = floats(2 * model.rows.length);
}

function isLinearised(row: Row): bool {
  if (ready[row.index]) return true;
  if (!isContinuous(row, around)) return false;
  slopes(row);
  for (let k = 0; k < row.slopes.length; k++) if (abs(row.slopes[k]) === INF) return false;
  if (!isContinuous(row, centre)) return false;
  values[2 * row.index] = row.root.lo;
  values[2 * row.index + 1] = row.root.hi;
  ready[row.index] = 1;
  return true;
}

/** The lower end of [lo, hi] (x - centre) for variable i of the box. */
function leastChange(i: i32, lo: f64, hi: f64): f64 {
  return productLo(lo, hi, down(model.box[2 * i] - centre[2 * i]), up(model.box[2 * i + 1] - centre[2 * i]));
}

function encloseObjective(): bool {
  const row = model.rows[model.objectiveRow];
  if (!demand(!hasMore() && isLinearised(row))) return false;
  let lower = values[2 * row.index];
  for (let k = 0; k < row.variables.length; k++)
    lower = down(lower + leastChange(row.variables[k], row.slopes[2 * k], row.slopes[2 * k + 1]));
  return raiseObjective(lower);
}

/** Whether the row is 0 at every point that is sought. */
function isEquation(row: Row): bool {
  const own = row.index - model.objectiveRow - 1;
  return own < 0 ? row.kind === EQUAL : model.variables[own].free && !touchesLower(own) && !touchesUpper(own);
}

/**
 * Solves the combination for variable i. Each slope is a sum of n products, taken as a midpoint and a radius; the
 * radius includes (n + 6) UNIT of each product's size, and TINY for underflow. An overflow fails the step.
 */
function solveFor(i: i32): bool {
  const count = argumentsLeft() >> 1;
  const allowance = <f64>(count + 6) * UNIT;
  for (let k = 0; k < combined.length; k++) combined[k] = 0;
  let lo: f64 = 0;
  let hi: f64 = 0;
  while (hasMore()) {
    const row = model.rows[index(model.rows.length)];
    const y = numeral();
    if (!demand(count < MAX_ROWS && isEquation(row) && isLinearised(row))) return false;
    lo = down(lo - productHi(y, y, values[2 * row.index], values[2 * row.index + 1]));
    hi = up(hi - productLo(y, y, values[2 * row.index], values[2 * row.index + 1]));
    for (let k = 0, terms = row.variables.length; k < terms; k++) {
      const low = y * row.slopes[2 * k];
      const high = y * row.slopes[2 * k + 1];
      const v = 2 * row.variables[k];
      combined[v] += 0.5 * (low + high);
      combined[v + 1] += 0.5 * abs(high - low) + allowance * (abs(low) + abs(high)) + TINY;
    }
  }
  for (let v = 0; v < model.size; v++) {
    const middle = combined[2 * v];
    const radius = combined[2 * v + 1];
    if (!demand(abs(middle) + radius < INF)) return false;
    if (v === i) continue;
    lo = down(lo + leastChange(v, -up(middle + radius), -down(middle - radius)));
    hi = up(hi - leastChange(v, down(middle - radius), up(middle + radius)));
  }
  const c = centre[2 * i];
  const slopeLo = down(combined[2 * i] - combined[2 * i + 1]);
  const slopeHi = up(combined[2 * i] + combined[2 * i + 1]);
  factors(lo, hi, slopeLo, slopeHi, down(model.box[2 * i] - c), up(model.box[2 * i + 1] - c));
  return out.lo <= out.hi && restrict(i, down(c + out.lo), up(c + out.hi));
}

export function replayCentre(): bool {
  for (let k = 0; k < centre.length; k += 2) {
    const c = numeral();
    centre[k] = c;
    centre[k + 1] = c;
    around[k] = least(c, model.box[k]);
    around[k + 1] = most(c, model.box[k + 1]);
  }
  for (let j = 0; j < ready.length; j++) ready[j] = 0;
  while (endLine() && takes("combine")) {
    const i = index(model.size + 1);
    if (failed || !(i === model.size ? encloseObjective() : solveFor(i))) return false;
  }
  return true;
}
