// From a system and a box to the first goal of a proof.
import type Fraction from "fraction.js";
import { float } from "../../backends/float.ts";
import { rational } from "../../backends/rational.ts";
import { type Expansion, SMOOTH } from "../check/region/atoms.ts";
import { openRegion } from "../check/region/index.ts";
import { Ring } from "../check/region/ring.ts";
import type { ExactBox, Side } from "../check/region/signs.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import { type Node, operands, reachable } from "../model/expression.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { expand } from "../model/polynomial.ts";
import type { System } from "../model/system.ts";
import type { Budget } from "./budget.ts";
import { type Kink, splitKinks } from "./eliminate.ts";
import { type Attempt, Goal, type Point, productTerm, type Tactic } from "./goal.ts";
import { holds, powerOfTwo, simplestIn, simplestNear, widened } from "./numbers.ts";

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
  /** Functions become Taylor polynomials of this order about `centre`; at 0 they stay atoms. */
  readonly order: number;
  readonly centre: Point;
  /** The last condition is 0 at `centre`, or nearly so. */
  readonly touching: boolean;
}

const sideText = ({ lo, hi }: Side): string =>
  ` ${lo ? rationalNumeral(lo) : "-inf"} ${hi ? rationalNumeral(hi) : "inf"}`;

const isRoot = (system: System, node: Node): boolean =>
  node.op === "sqrt" || node.op === "cbrt" || (node.op === "pow" && exactValue(system.nodes, node.b) !== undefined);

/** The smooth functions of one varying argument, by their position in the conditions. */
export function smoothParts(system: System) {
  const { nodes } = system;
  const varies = new Set<number>();
  return reachable(
    nodes,
    system.conditions.map(({ expression }) => expression),
  ).flatMap((at, position) => {
    const node = nodes[at];
    if (node.op === "var" || operands(node).some((operand) => varies.has(operand))) varies.add(at);
    if (!SMOOTH.includes(node.op) || !varies.has(at)) return [];
    const [argument, ...others] = operands(node).filter((operand) => !exactValue(nodes, operand));
    return others.length > 0 ? [] : { position, argument, root: isRoot(system, node) };
  });
}

function expansionsFor(system: System, { box, order, centre }: Approach): Map<number, Expansion> {
  const expansions = new Map<number, Expansion>();
  const bounded = box.every(({ lo, hi }) => lo && hi);
  for (const { position, argument, root } of order > 0 ? smoothParts(system) : []) {
    const [near] = evaluate(float, system.nodes, [argument], centre.map(rational.approximate));
    const at =
      exactValue(system.nodes, argument, centre) ?? (Math.abs(near) < 1e300 ? simplestNear(near, 1e-6) : undefined);
    if (at && (!root || (bounded && at.n !== 0n))) expansions.set(position, { order, centre: at });
  }
  return expansions;
}

/** A claim that misses equality at `point` by a hair is easier as the stronger one that reaches it. */
function sharpened(goal: Goal, point: Point): Goal {
  const { p } = goal.facts[goal.claim];
  const gap = goal.value(p, point).neg();
  const largest = p.terms.reduce((most, { coefficient }) => rational.max(most, coefficient.abs()), rational.zero);
  if (goal.facts[goal.claim].relation === "=" || !gap.gt(0) || gap.gt(largest.mul(powerOfTwo(-20)))) return goal;
  return goal.sum(productTerm(rational.one, [goal.claim]), productTerm(gap, [])).replacing(goal.claim);
}

/** The proof of a region by `refute`, with its opening lines. */
export function* proveRegion(task: Task, approach: Approach, refute: Tactic): Attempt {
  const { system, budget, effort } = task;
  const firstAtom = system.variables.length;
  const conditions = [...system.conditions.keys()];
  const expansions = expansionsFor(system, approach);
  const limits = { meter: budget.spend, maxTerms: MAX_TERMS[effort] };
  budget.spend(system.nodes.length);
  const { atoms, state } = openRegion(system, { box: approach.box, conditions, expansions }, widened, limits);
  const ring = new Ring(state.box.length, budget.spend);
  const lines = [
    `box${approach.box.map(sideText).join("")}\nusing${conditions.map((k) => ` ${k}`).join("")}\n`,
    ...[...expansions].map(
      ([position, { order, centre }]) => `taylor ${position} ${order} ${rationalNumeral(centre)}\n`,
    ),
    ...state.box.slice(firstAtom).map((side) => `atom${sideText(side)}\n`),
  ];

  const centre = [...approach.centre];
  const implied = new Set<Fraction>();
  const kinks: Kink[] = [];
  for (const [k, meaning] of atoms.meanings.entries()) {
    const v = firstAtom + k;
    const { lo, hi } = state.box[v];
    const value = meaning === undefined ? undefined : exactValue(atoms.graph.nodes, meaning, centre);
    centre.push(value && holds(state.box[v], value) ? value : simplestIn(state.box[v]));
    const node = meaning === undefined ? undefined : atoms.graph.nodes[meaning];
    if (node?.op === "pown" && lo) implied.add(lo);
    if (node && ["pown", "abs", "sqrt", "cbrt"].includes(node.op) && hi) implied.add(hi);
    const argument = node?.op === "abs" && expand(atoms.graph.nodes, node.a, ring.size, limits.maxTerms);
    const law = state.facts.findIndex(({ p }) => p.terms.some(({ exponents }) => exponents[v] > 0));
    if (argument) kinks.push({ k: law, v, argument });
  }

  const setting = { ring, budget, effort, firstAtom, implied, offer: task.offer };
  const goal = new Goal(setting, state, {
    claim: state.facts.length - 1,
    zero: approach.touching ? centre : undefined,
    restore: (point) => point.slice(0, firstAtom),
    before: lines.join(""),
  });
  const sharp = atoms.meanings.length === 0 ? sharpened(goal, centre) : goal;
  const quickly = sharp !== goal && (yield* budget.relaxed(0.6, () => refute(sharp)));
  return quickly || (yield* splitKinks(goal, kinks, refute));
}
