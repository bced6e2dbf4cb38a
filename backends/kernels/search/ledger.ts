// What each costly contractor has gained for its work, kept apart by the size of the box: one that fails on wide
// boxes may be the best on narrow ones. A contractor is skipped where plain splitting does much better.
import { copy, Floats, floats, Ints, ints, model, unset } from "./circuit.ts";
import { INF, least, most } from "./rounding.ts";

export const NEWTON_STEP = 0;
export const SHAVING_PASS = 1;
export const POLYTOPE_BOUND = 2;
export const POLYTOPE_REDUCTION = 3;
const CONTRACTORS = 4;
const SIZES = 64;
/** How much of the past each new trial leaves. */
const MEMORY: f64 = 0.9;

/** For each contractor and size: bits gained, work spent, and calls since it last ran. */
let accounts = unset<Floats>();
let size = 0;
/** The account that each contractor used last. */
let latest = unset<Ints>();
/** The box and the clock when the current trial began. */
export let before = unset<Floats>();
let began: f64 = 0;
/** What a box costs without these contractors, which is the price of the one bit that a split gains. */
let splitCost: f64 = 0;

export function prepareLedger(): void {
  accounts = floats(3 * CONTRACTORS * SIZES);
  latest = ints(CONTRACTORS);
  for (let k = 0; k < CONTRACTORS; k++) latest[k] = 3 * k * SIZES;
  before = floats(model.box.length);
  splitCost = 10 * model.whole.cost;
}

/** The base-2 logarithm of x > 0, to within a tenth. */
function bits(x: f64): f64 {
  return <f64>(<i32>(reinterpret<u64>(x) >> 32)) / 1048576 - 1023;
}

/** Finds the account for the current box, from the mean logarithm of its widths. */
export function measureBox(): void {
  let sum: f64 = 0;
  for (let i = 0; i < model.size; i++) sum += bits(most(1e-6, least(1e12, model.box[2 * i + 1] - model.box[2 * i])));
  size = <i32>floor((2 * sum) / <f64>max(1, model.size)) & (SIZES - 1);
}

export function noteBoxCost(work: f64): void {
  splitCost = MEMORY * splitCost + (1 - MEMORY) * (work + 5 * model.whole.cost + 300);
}

export function beginTrial(): void {
  copy(before, model.box);
  began = model.work;
}

/**
 * The share of a split's gain for its work that a contractor must reach. They are all below 1, since a narrower box
 * pays again in every box below it. Under an objective the polytope is hardly ever dropped: no other bound closes the
 * boxes round a constrained minimum.
 */
function leastReturn(contractor: i32): f64 {
  if (contractor === NEWTON_STEP) return 0.1;
  if (contractor === SHAVING_PASS) return 0.03;
  if (model.rows[model.objectiveRow].variables.length === 0) return 0.3;
  return contractor === POLYTOPE_BOUND ? 0.01 : 0.03;
}

/** Whether the contractor is to run on this box. */
export function isDue(contractor: i32): bool {
  const at = 3 * (contractor * SIZES + size);
  const last = latest[contractor];
  // A new size starts from a faint copy of the last account, so that a dear contractor is not tried afresh at each.
  if (accounts[at + 1] === 0) for (let k = 0; k < 3; k++) accounts[at + k] = accounts[last + k] * (k < 2 ? 0.3 : 1);
  latest[contractor] = at;
  const worth = accounts[at] * splitCost;
  const price = accounts[at + 1] * leastReturn(contractor);
  accounts[at + 2] += 1;
  // One that does not pay is still tried now and then, the less often the worse it does.
  if (worth < price && accounts[at + 2] * (worth + 0.02 * price) < price) return false;
  accounts[at + 2] = 0;
  beginTrial();
  return true;
}

/** Books the trial that has just ended, and passes `alive` on. */
export function book(contractor: i32, alive: bool): bool {
  // Emptying the box counts as the most that can be gained.
  const cap = 4 + 0.5 * model.size;
  let gain: f64 = alive ? 0 : cap;
  for (let k = 0; alive && k < before.length; k += 2) {
    const old = before[k + 1] - before[k];
    const now = model.box[k + 1] - model.box[k];
    if (now < old) gain += old === INF ? 2 : least(3, bits(old / now));
  }
  const at = 3 * (contractor * SIZES + size);
  accounts[at] = MEMORY * accounts[at] + least(gain, cap);
  // A reduction needs the polytope, so what it gains beyond its own price counts for the polytope too.
  if (contractor === POLYTOPE_REDUCTION) accounts[at - 3 * SIZES] += 0.5 * least(gain, cap);
  accounts[at + 1] = MEMORY * accounts[at + 1] + (model.work - began);
  return alive;
}
