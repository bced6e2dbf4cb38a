// Which variables matter most in a box: each row shares one vote among its variables by slope times width.
import { BELOW, AT_MOST, EQUAL, Floats, floats, middle, model, OBJECTIVE, unset } from "./circuit.ts";
import { INF, least, most } from "./rounding.ts";
import { forward, slopes } from "./sweeps.ts";

/** This much of a vote goes by the width of the slopes, not by their size. */
const CURVATURE_SHARE: f64 = 0.3;

export let scores = unset<Floats>();
let smears = unset<Floats>();
let bends = unset<Floats>();
/** The width of each row at the centre, or -1 where that decides the row. */
let noises = unset<Floats>();
let centre = unset<Floats>();

export function prepareBranching(): void {
  scores = floats(model.size);
  smears = floats(model.size);
  noises = floats(model.objectiveRow + 1);
  bends = floats(model.size);
  centre = floats(2 * model.size);
}

/** The width that counts for splitting: 0 where a split would gain nothing. */
function widthOf(i: i32): f64 {
  const lo = model.box[2 * i];
  const hi = model.box[2 * i + 1];
  if (model.variables[i].given) return 0;
  if (hi - lo === INF) return lo > 1e150 || hi < -1e150 ? 0 : 1e8 * (1 + abs(middle(lo, hi)));
  const size = most(abs(lo), abs(hi));
  // Below 2^52 there is a double between any two whole numbers.
  return hi - lo > 4e-15 * size + 1e-200 || (model.variables[i].integer && size < 4e15) ? hi - lo : 0;
}

export function scoreVariables(): void {
  for (let i = 0; i < model.size; i++) scores[i] = 0;
  for (let j = 0; j <= model.objectiveRow; j++) {
    const row = model.rows[j];
    if (row.variables.length === 0 || !forward(row, model.box)) continue;
    const regular = model.regularity > 0;
    if (regular && row.root.hi < 0 && (row.kind === BELOW || row.kind === AT_MOST)) continue;
    slopes(row);
    let total: f64 = 0;
    let curved: f64 = 0;
    for (let k = 0; k < row.variables.length; k++) {
      const width = widthOf(row.variables[k]);
      const lo = most(row.slopes[2 * k], -1e140);
      const hi = least(row.slopes[2 * k + 1], 1e140);
      smears[k] = (most(-lo, hi) + 1e-100) * width;
      bends[k] = (hi - lo) * width;
      total += smears[k];
      curved += bends[k];
    }
    if (!(total > 0)) continue;
    // A row that is all but linear on the box gains little from any split, and would starve the others.
    const vote = regular ? sqrt(least(1, curved / total)) + 1e-4 : 1;
    const share = curved > 0 ? CURVATURE_SHARE : 0;
    for (let k = 0; k < row.variables.length; k++) {
      scores[row.variables[k]] +=
        vote * (((1 - share) * smears[k]) / total + (share > 0 ? (share * bends[k]) / curved : 0));
    }
  }
}

/** The variable with the highest score, or -1. */
export function bestVariable(): i32 {
  let best = -1;
  let highest: f64 = 0;
  for (let i = 0; i < model.size; i++) {
    if (!(scores[i] > highest)) continue;
    highest = scores[i];
    best = i;
  }
  return best;
}

/** Whether doubles can neither rule out nor confirm the centre of the box, so that rounding may hold the search back. */
export function isNoisy(): bool {
  for (let i = 0; i < model.size; i++) {
    const x = middle(model.box[2 * i], model.box[2 * i + 1]);
    centre[2 * i] = model.variables[i].integer ? nearest(x) : x;
    centre[2 * i + 1] = centre[2 * i];
  }
  for (let j = model.objectiveRow; j >= 0; j--) {
    const row = model.rows[j];
    const limit = row.kind === OBJECTIVE ? model.box[2 * model.size + 1] : 0;
    if (!forward(row, centre) || row.root.lo > limit || (row.kind === EQUAL && row.root.hi < 0)) return false;
    noises[j] =
      row.root.hi >= limit && (row.root.hi > row.root.lo || row.variables.length > 0) ? row.root.hi - row.root.lo : -1;
  }
  // The centre of a wide box may be a solution by chance, which says nothing about rounding.
  for (let j = 0; j <= model.objectiveRow; j++) {
    const row = model.rows[j];
    if (noises[j] >= 0 && forward(row, model.box) && noises[j] + 1e-30 >= 1e-9 * (row.root.hi - row.root.lo))
      return true;
  }
  return false;
}
