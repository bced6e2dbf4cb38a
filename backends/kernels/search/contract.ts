import { bestVariable, scores, scoreVariables } from "./branch.ts";
import { copy, Floats, floats, model, unset } from "./circuit.ts";
import { boundObjective, newton } from "./newton.ts";
import { forgetRelaxation, relax } from "./polytope.ts";
import { clearFree, findFree, propagate, shareCut, shave, wakeAll, wakeRowsOf } from "./propagate.ts";
import { most } from "./rounding.ts";

export const PROPAGATION = 1;
export const FIRST_ORDER = 2;
export const NEWTON = 4;
export const SHAVING = 8;
export const POLYTOPE_BOUND = 16;
export const POLYTOPE_REDUCTION = 32;

let before = unset<Floats>();
let round = unset<Floats>();
export const knobs = changetype<Floats>(memory.data(256, 16));
export function knob(k: i32, v: f64): void { knobs[k] = v; }

export function prepareContraction(): void {
  before = floats(model.box.length);
  round = floats(model.box.length);
}

function largestCut(old: Floats): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < model.size; i++) largest = most(largest, shareCut(old[2 * i], old[2 * i + 1], model.box[2 * i], model.box[2 * i + 1]));
  return largest;
}

function spread(): bool {
  for (let i = 0; i < model.size; i++) if (shareCut(before[2 * i], before[2 * i + 1], model.box[2 * i], model.box[2 * i + 1]) > 0.1) wakeRowsOf(i);
  return propagate();
}

export function contract(parts: i32): bool {
  const box = model.box;
  clearFree();
  forgetRelaxation();
  if (parts & PROPAGATION) {
    wakeAll();
    if (!propagate()) return false;
  }
  let free = false;
  for (let k = 0; k < 30; k++) {
    copy(round, box);
    if (parts & FIRST_ORDER && !free) {
      free = findFree();
      if (!propagate()) return false;
    }
    if (parts & NEWTON) {
      if (!boundObjective()) return false;
      for (let step = 0; step < 20; step++) {
        copy(before, box);
        if (!newton() || !spread()) return false;
        if (largestCut(before) < 0.5) break;
      }
    }
    if (parts & SHAVING && (k === 0 || knobs[3] > 0)) {
      scoreVariables();
      let misses = 0;
      for (let i = bestVariable(); i >= 0 && misses < knobs[1]; i = bestVariable()) {
        scores[i] = 0;
        copy(before, box);
        if (!shave(i, <i32>knobs[0])) return false;
        misses = largestCut(before) > 0.1 ? 0 : misses + 1;
      }
    }
    if (parts & POLYTOPE_BOUND) {
      copy(before, box);
      if (!relax((parts & POLYTOPE_REDUCTION) !== 0) || !spread()) return false;
    }
    if (largestCut(round) < knobs[2]) break;
  }
  scoreVariables();
  return true;
}
