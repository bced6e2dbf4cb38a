import type Fraction from "fraction.js";
import { stridesOf } from "../check/bernstein.ts";
import { bernsteinSigns, type Signs, signsRefute } from "../check/region/signs.ts";
import { type Attempt, type Goal, type Point, variablesOf } from "./goal.ts";
import { refuteAround, touches } from "./local.ts";
import { cutPoint, simplestIn } from "./numbers.ts";

const MAX_CUTS_PER_SIDE = 12;
const MAX_BLOWUPS = 3;
const CORNERS_TRIED = 4;

/** The way from the first box to the present one. */
interface Path {
  readonly cuts: readonly number[];
  /** How many blow-ups it lies within. */
  readonly blowups: number;
  /** How many cuts are to come before a zero at a corner is examined again. */
  readonly wait: number;
}

/** The corners where a polynomial is not negative, the positive ones first. */
function suspectCorners(goal: Goal, { degrees, values, corners }: Signs): Point[] {
  const strides = stridesOf(degrees);
  const suspects = [...corners.filter((at) => values[at] > 0n), ...corners.filter((at) => values[at] === 0n)];
  return suspects.slice(0, CORNERS_TRIED).map((at) =>
    goal.box.map((side, v) => {
      if (degrees[v] === 0) return simplestIn(side);
      return (Math.floor(at / strides[v]) % (degrees[v] + 1) === 0 ? side.lo : side.hi) as Fraction;
    }),
  );
}

/** The variables whose cut can help: those along which a coefficient of the wrong sign is not at an end. */
function usefulAxes({ degrees, values }: Signs): number[] {
  const strides = stridesOf(degrees);
  const inside = (at: number, v: number): boolean => (Math.floor(at / strides[v]) % (degrees[v] + 1)) % degrees[v] > 0;
  return [...degrees.keys()].filter((v) => degrees[v] > 1 && values.some((x, at) => x > 0n && inside(at, v)));
}

function* descend(goal: Goal, path: Path): Attempt {
  const { box, budget } = goal;
  const cutAlong = (v: number, wait: number): Attempt => {
    const next = { ...path, cuts: path.cuts.with(v, path.cuts[v] + 1), wait };
    return goal.cut(v, cutPoint(box[v]), (child) => descend(child, next));
  };
  const line = goal.variables.find((v) => !box[v].lo && !box[v].hi);
  if (line !== undefined) return yield* cutAlong(line, path.wait);

  const undecided = new Map<number, Signs>();
  for (const k of [...goal.facts.keys()].sort((i, j) => goal.facts[i].p.terms.length - goal.facts[j].p.terms.length)) {
    const { p, relation } = goal.facts[k];
    const closed = p.terms.length > 12 && goal.closedByTerms(k);
    if (closed) return closed;
    const signs = bernsteinSigns(p, box, budget.spend);
    if (signsRefute(signs, relation)) return goal.closedBy(`signs ${k}\n`);
    if (relation === "=" || signs.values.some((x) => x < 0n || (x === 0n && k === goal.claim))) undecided.set(k, signs);
  }
  const main = undecided.get(goal.claim) ?? [...undecided.values()].at(-1);
  const corners = main ? suspectCorners(goal, main) : [box.map(simplestIn)];
  for (const corner of corners) goal.probe(corner);
  const zero = path.wait <= 0 && path.blowups < MAX_BLOWUPS && corners.find((corner) => touches(goal, corner));
  if (zero) {
    const proof = yield* budget.attempt(0.5, () =>
      refuteAround(goal, zero, (face) => subdivide(face, path.blowups + 1)),
    );
    if (proof) return proof;
  }
  const useful = main && undecided.size === 1 ? usefulAxes(main) : [];
  const axes = useful.length > 0 ? useful : variablesOf(...[...undecided.keys()].map((k) => goal.facts[k].p));
  const [v] = axes.sort((a, b) => path.cuts[a] - path.cuts[b]);
  if (v === undefined || path.cuts[v] >= MAX_CUTS_PER_SIDE) return undefined;
  return yield* cutAlong(v, zero ? 3 * axes.length : path.wait - 1);
}

/**
 * Cuts the box at simple rationals until the exact Bernstein signs of some fact refute each part. A rational zero
 * soon lies at a corner, where the signs either suffice or the local argument takes over.
 */
export function subdivide(goal: Goal, blowups = 0): Attempt {
  return descend(goal, { cuts: goal.box.map(() => 0), blowups, wait: 0 });
}
