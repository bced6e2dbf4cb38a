// The fast twin of src/check/steps.ts, for trees that this search did not make. No step narrows the box more than
// the checker's does, and each fails where the checker's might. A step returns false if no point is left.
import { copy, Floats, floats, model, Row, unset } from "./circuit.ts";
import { startLog } from "./log.ts";
import { clearFree, findFree, impose, raiseObjective, restrict, touchesLower, touchesUpper } from "./propagate.ts";
import { prepareCentres, replayCentre } from "./replay-centre.ts";
import { preparePolytopes, replayPolytope } from "./replay-polytope.ts";
import {
  demand,
  endLine,
  failed,
  hasMore,
  index,
  numeral,
  position,
  prepareText,
  skipArguments,
  startReading,
  takes,
} from "./replay-text.ts";
import { INF, least, most } from "./rounding.ts";
import { backward, forward, narrow } from "./sweeps.ts";

export { reserveText } from "./replay-text";

const MAX_CUTS = 64;

let cuts = unset<Floats>();
let unsliced = unset<Floats>();
let hull = unset<Floats>();
let alive = true;

/** It must be called after each `loadCircuit`. */
export function prepareReplay(): void {
  startLog(false);
  cuts = floats(MAX_CUTS + 2);
  unsliced = floats(model.box.length);
  hull = floats(model.box.length);
  prepareText();
  prepareCentres();
  preparePolytopes();
}

/** A minimiser with a positive derivative is at the lower bound, and one with a negative derivative at the upper. */
function imposeDerivative(row: Row, i: i32): bool {
  const root = row.root;
  const variable = model.variables[i];
  if (!narrow(root, touchesUpper(i) ? -INF : 0, touchesLower(i) ? INF : 0)) return false;
  if (root.lo > 0) return restrict(i, variable.outerLo, variable.innerLo);
  return root.hi >= 0 || restrict(i, variable.innerHi, variable.outerHi);
}

function reviseRow(row: Row): bool {
  const own = row.index - model.objectiveRow - 1;
  if (!demand(own < 0 || model.variables[own].free) || !forward(row, model.box)) return false;
  if (!(own < 0 ? impose(row) : imposeDerivative(row, own))) return false;
  if (row.index === model.objectiveRow && !raiseObjective(row.root.lo)) return false;
  if (!backward(row)) return false;
  for (let k = 0, count = row.variables.length; k < count; k++) {
    const gate = model.gates[row.variables[k]];
    if (!restrict(gate.index, gate.lo, gate.hi)) return false;
  }
  return true;
}

function reviseRows(): bool {
  while (hasMore()) if (!reviseRow(model.rows[index(model.rows.length)])) return false;
  return true;
}

/** The pieces cover the line in whatever order the cuts come: a number is in the one before the first cut above it. */
function replaySlices(): bool {
  const box = model.box;
  const i = index(model.size);
  let pieces = 1;
  cuts[0] = -INF;
  while (hasMore() && demand(pieces <= MAX_CUTS)) cuts[pieces++] = numeral();
  cuts[pieces] = INF;
  copy(unsliced, box);
  let some = false;
  for (let k = 0; k < pieces && endLine() && demand(takes("piece")); k++) {
    copy(box, unsliced);
    if (restrict(i, cuts[k], cuts[k + 1]) && reviseRows()) {
      for (let v = 0; v < box.length; v += 2) {
        hull[v] = some ? least(hull[v], box[v]) : box[v];
        hull[v + 1] = some ? most(hull[v + 1], box[v + 1]) : box[v + 1];
      }
      some = true;
    } else skipArguments();
  }
  copy(box, hull);
  return some && endLine();
}

/** Once nothing is left to lose, the lines of these steps need no check. */
function skipSteps(): void {
  do skipArguments();
  while (
    endLine() &&
    (takes("revise") ||
      takes("slices") ||
      takes("piece") ||
      takes("centre") ||
      takes("combine") ||
      takes("polytope") ||
      takes("plane") ||
      takes("bound") ||
      takes("stationary"))
  );
}

/**
 * Applies the steps of one node to the box, from offset `from` of the text up to the first line that is none of
 * them. Returns the offset of that line, or -1 if a step fails here; the checker may still accept it.
 */
export function replaySteps(from: i32): i32 {
  startReading(from);
  if (from === 0) clearFree();
  alive = true;
  // A step that leaves no point stops within its line.
  while (alive && !failed) {
    if (takes("revise")) alive = reviseRows() && endLine();
    else if (takes("slices")) alive = replaySlices();
    else if (takes("centre")) alive = replayCentre();
    else if (takes("polytope")) alive = replayPolytope();
    else if (takes("stationary")) alive = demand(findFree()) && endLine();
    else return position;
  }
  if (!failed) skipSteps();
  return failed ? -1 : position;
}

export function isAlive(): bool {
  return alive;
}
