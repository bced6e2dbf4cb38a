// From a system and a box to the first goal of a proof.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { Atoms } from "../check/region/atoms.ts";
import { openRegion } from "../check/region/index.ts";
import { Ring } from "../check/region/ring.ts";
import type { ExactBox, Side } from "../check/region/signs.ts";
import { exactValue } from "../model/evaluate.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { expand } from "../model/polynomial.ts";
import type { System } from "../model/system.ts";
import type { Budget } from "./budget.ts";
import { type Expansions, expansionsText } from "./expansions.ts";
import { type Attempt, Goal, type Point, productTerm, type Tactic } from "./goal.ts";
import { holds, powerOfTwo, simplestIn, widened } from "./numbers.ts";
import type { Zero } from "./points.ts";
import { type Kink, splitKinks } from "./radicals.ts";

const MAX_TERMS = [400, 3000, 20_000];

/** What stays the same over the attempts on one system. */
export interface Task {
  readonly system: System;
  readonly budget: Budget;
  readonly effort: number;
  readonly offer: (point: Point) => void;
}

export interface Approach {
  readonly box: ExactBox;
  /** The conditions to use. */
  readonly conditions: readonly number[];
  readonly expansions: Expansions;
  /** Where the conditions touch, or nearly so. */
  readonly zero?: Zero;
}

const sideText = ({ lo, hi }: Side): string =>
  ` ${lo ? rationalNumeral(lo) : "-inf"} ${hi ? rationalNumeral(hi) : "inf"}`;

/** A claim that misses equality at `point` by a hair is easier as the stronger one that reaches it. */
function sharpened(goal: Goal, point: Point): Goal {
  const { p } = goal.facts[goal.claim];
  const gap = goal.value(p, point).neg();
  const largest = p.terms.reduce((most, { coefficient }) => rational.max(most, coefficient.abs()), rational.zero);
  if (goal.facts[goal.claim].relation === "=" || !gap.gt(0) || gap.gt(largest.mul(powerOfTwo(-20)))) return goal;
  return goal.sum(productTerm(rational.one, [goal.claim]), productTerm(gap, [])).replacing(goal.claim);
}

/** The ends of the sides of reciprocals, and the upper ends of roots and absolute values. */
function impliedEnds({ meanings, graph, box }: Atoms, firstAtom: number): Set<Fraction> {
  const ends = meanings.flatMap((meaning, k) => {
    const op = meaning === undefined ? "" : graph.nodes[meaning].op;
    const { lo, hi } = box[firstAtom + k];
    return op === "pown" ? [lo, hi] : op === "abs" || op === "sqrt" || op === "cbrt" ? [hi] : [];
  });
  return new Set(ends.filter((end) => end !== undefined));
}

/** `point` with the value of each atom there, or any value of its side if that is not rational. */
function withAtoms({ meanings, graph, box }: Atoms, point: Point): Point {
  const extended = [...point];
  for (const meaning of meanings) {
    const value = meaning === undefined ? undefined : exactValue(graph.nodes, meaning, extended);
    const side = box[extended.length];
    extended.push(value && holds(side, value) ? value : simplestIn(side));
  }
  return extended;
}

function kinksOf({ meanings, graph }: Atoms, goal: Goal): Kink[] {
  return meanings.flatMap((meaning, at) => {
    const node = meaning === undefined ? undefined : graph.nodes[meaning];
    const argument = node?.op === "abs" && expand(graph.nodes, node.a, goal.ring.size, MAX_TERMS[goal.setting.effort]);
    const v = goal.setting.firstAtom + at;
    const mentions = goal.facts.map(({ p }) => p.terms.some(({ exponents }) => exponents[v] > 0));
    return argument ? { k: mentions.indexOf(true), v, argument } : [];
  });
}

/** The proof of a region by `refute`, with its opening lines. */
export function* proveRegion({ system, budget, effort, offer }: Task, approach: Approach, refute: Tactic): Attempt {
  const { box, conditions, expansions, zero } = approach;
  const firstAtom = box.length;
  budget.spend(system.nodes.length);
  const { atoms, state } = openRegion(system, approach, widened, { meter: budget.spend, maxTerms: MAX_TERMS[effort] });
  const lines = [
    `box${box.map(sideText).join("")}\nusing${conditions.map((k) => ` ${k}`).join("")}\n`,
    expansionsText(expansions),
    ...state.box.slice(firstAtom).map((side) => `atom${sideText(side)}\n`),
  ];
  const ring = new Ring(state.box.length, budget.spend);
  const setting = { ring, budget, effort, firstAtom, implied: impliedEnds(atoms, firstAtom), offer };
  const restore = (point: Point): Point => point.slice(0, firstAtom);
  let goal = new Goal(setting, state, { claim: state.facts.length - 1, restore, before: lines.join("") });

  const pi = atoms.meanings.findIndex((meaning) => meaning !== undefined && atoms.graph.nodes[meaning].op === "pi");
  const turned = (from: Goal): Goal => {
    const angles = pi < 0 ? [] : (zero?.angles ?? []);
    const moved = angles.reduce((next, angle, v) => next.shift(v, ring.term(angle, firstAtom + pi, 1)), from);
    return moved.with({ zero: zero && withAtoms(atoms, zero.point) });
  };
  if (atoms.meanings.length > 0) return yield* splitKinks(goal, kinksOf(atoms, goal), (next) => refute(turned(next)));
  goal = turned(goal);
  const sharp = sharpened(goal, zero?.point ?? state.box.map(simplestIn));
  return (sharp !== goal && (yield* budget.relaxed(0.8, () => refute(sharp)))) || (yield* refute(goal));
}
