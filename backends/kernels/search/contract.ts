// The contractors in order, from the cheapest, repeated while the box keeps shrinking.
import { bestVariable, scores, scoreVariables } from "./branch.ts";
import { copy, Floats, floats, model, unset } from "./circuit.ts";
import {
  before,
  book,
  isDue,
  measureBox,
  NEWTON_STEP,
  noteBoxCost,
  POLYTOPE_BOUND,
  POLYTOPE_REDUCTION,
  prepareLedger,
  SHAVING_PASS,
} from "./ledger.ts";
import { boundObjective, newton } from "./newton.ts";
import { boundOnPolytope, forgetRelaxation, hasRelaxedPoint, leavePolytope, reduceOnPolytope } from "./polytope.ts";
import { clearFree, findFree, propagate, shareCut, shave, wakeAll, wakeRowsOf } from "./propagate.ts";
import { most } from "./rounding.ts";

// The parts that the host may ask for; src/search/engine.ts has the same numbers.
const PROPAGATION = 1;
const FIRST_ORDER = 2;
const NEWTON = 4;
const SHAVING = 8;
const POLYTOPE = 16;

const MAX_ROUNDS = 30;
/** Another round follows one that cuts this share off some range. */
const WORTH_REPEATING: f64 = 0.3;
/** A variable is shaved in this many pieces, and a pass ends after this many variables in a row gain nothing. */
const PIECES = 6;
const SHAVING_PATIENCE = 2;

let atRoundStart = unset<Floats>();
let atStepStart = unset<Floats>();

export function prepareContraction(): void {
  atRoundStart = floats(model.box.length);
  atStepStart = floats(model.box.length);
  prepareLedger();
}

function cutSince(old: Floats, i: i32): f64 {
  return shareCut(old[2 * i], old[2 * i + 1], model.box[2 * i], model.box[2 * i + 1]);
}

function largestCut(old: Floats): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < model.size; i++) largest = most(largest, cutSince(old, i));
  return largest;
}

/** Propagates from the variables that have shrunk since `old`. */
function spread(old: Floats): bool {
  for (let i = 0; i < model.size; i++) if (cutSince(old, i) > 0.1) wakeRowsOf(i);
  return propagate();
}

function newtonSteps(): bool {
  if (!boundObjective()) return false;
  for (let step = 0; step < MAX_ROUNDS; step++) {
    copy(atStepStart, model.box);
    if (!newton() || !spread(atStepStart)) return false;
    if (largestCut(atStepStart) < 0.5) break;
  }
  return true;
}

/** Shaves the variables in the order of their scores, until some in a row gain nothing. */
function shavingPass(): bool {
  scoreVariables();
  for (let i = bestVariable(), misses = 0; i >= 0 && misses < SHAVING_PATIENCE; i = bestVariable()) {
    scores[i] = 0;
    copy(atStepStart, model.box);
    if (!shave(i, PIECES)) return false;
    misses = largestCut(atStepStart) > 0.1 ? 0 : misses + 1;
  }
  return true;
}

function polytopeSteps(): bool {
  if (!book(POLYTOPE_BOUND, boundOnPolytope())) return false;
  if (!hasRelaxedPoint || !isDue(POLYTOPE_REDUCTION)) return leavePolytope();
  return book(POLYTOPE_REDUCTION, reduceOnPolytope() && leavePolytope() && spread(before));
}

/** Contracts the box with the chosen parts. False if no point is left. */
export function contract(parts: i32): bool {
  const start = model.work;
  clearFree();
  forgetRelaxation();
  if (parts & PROPAGATION) wakeAll();
  const alive = propagate();
  noteBoxCost(model.work - start);
  if (!alive) return false;
  let free = false;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    copy(atRoundStart, model.box);
    if (parts & FIRST_ORDER && !free) {
      free = findFree();
      if (!propagate()) return false;
    }
    measureBox();
    if (parts & NEWTON && isDue(NEWTON_STEP) && !book(NEWTON_STEP, newtonSteps())) return false;
    if (parts & SHAVING && round === 0 && isDue(SHAVING_PASS) && !book(SHAVING_PASS, shavingPass())) return false;
    if (parts & POLYTOPE && isDue(POLYTOPE_BOUND) && !polytopeSteps()) return false;
    if (largestCut(atRoundStart) < WORTH_REPEATING) break;
  }
  return true;
}
