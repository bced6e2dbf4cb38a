import { constantOf } from "../check/region/ring.ts";
import { bestPivot, eliminate, homogenized, inConeCoordinates, withoutFixed, withoutQuadratic } from "./eliminate.ts";
import { type Attempt, type Goal, type Tactic, variablesOf } from "./goal.ts";
import { refuteLinearPart, withoutBounded } from "./linear.ts";
import { refuteAround, touches } from "./local.ts";
import { simplestIn } from "./numbers.ts";
import { fromLowerEnds, refuteByOrdering } from "./ordering.ts";
import { withConstantRootsReduced, withoutRoot } from "./radicals.ts";
import { refuteBySquares } from "./squares/refute.ts";
import { subdivide } from "./subdivide.ts";
import { boundIn, closedByOpenEnds, merged, tidy, withCancellations } from "./tidy.ts";
import { refuteUnivariate } from "./univariate.ts";

/** Semidefinite programs up to this size take less time than most other methods. */
const SMALL_PLAN = 700;

/** Takes the steps that lose nothing and do not branch. */
function simplified(start: Goal): Goal | string {
  for (let goal: Goal | string = start; ; ) {
    goal = tidy(goal);
    if (typeof goal === "string") return goal;
    const next: Goal | string | undefined = withoutFixed(goal) ?? merged(goal) ?? closedByOpenEnds(goal);
    if (typeof next === "string") return next;
    if (!next) return focused(goal);
    goal = next;
  }
}

/** A mere bound makes a poor claim: the largest fact takes its place. */
function focused(goal: Goal): Goal {
  if (goal.facts.length === 0 || !boundIn(goal, goal.facts[goal.claim])) return goal;
  const sizes = goal.facts.map((fact) => (boundIn(goal, fact) ? 0 : fact.p.terms.length));
  return goal.with({ claim: sizes.lastIndexOf(Math.max(...sizes)) });
}

/** Tries the facts in each single variable by themselves. */
function* refuteOneVariable(goal: Goal): Attempt {
  const own = goal.facts.map(({ p }) => variablesOf(p));
  for (const v of goal.variables) {
    const facts = [...own.keys()].filter((k) => own[k].length === 1 && own[k][0] === v);
    if (facts.every((k) => boundIn(goal, goal.facts[k]))) continue;
    const proof = yield* goal.budget.relaxed(0.3, () => refuteUnivariate(goal.keep(facts), v));
    if (proof) return proof;
  }
  return undefined;
}

/** Simplifies, removes what variables it can, and leaves the rest to `finish`. */
function* reduce(start: Goal, finish: Tactic): Attempt {
  const goal = simplified(start);
  if (typeof goal === "string") return goal;
  const { budget, variables } = goal;
  const again: Tactic = (next) => reduce(next, finish);
  goal.probe(goal.box.map(simplestIn));
  if (variables.length === 1) return yield* refuteUnivariate(goal, variables[0]);

  const linear = yield* refuteLinearPart(goal);
  if (linear) return linear;

  const pivot = bestPivot(goal);
  if (pivot && pivot.v >= goal.setting.firstAtom) return yield* eliminate(goal, pivot, again);
  const form = goal.history.zero ? undefined : homogenized(goal);
  const early = form && (yield* budget.relaxed(0.4, () => again(form)));
  if (early) return early;
  if (pivot && constantOf(pivot.a)) return yield* eliminate(goal, pivot, again);
  const projected = goal.history.zero ? undefined : withoutBounded(goal);
  if (projected) return yield* again(projected);
  return (
    (yield* budget.relaxed(0.6, () => withoutRoot(goal, again))) ??
    (pivot && (yield* budget.attempt(0.7, () => eliminate(goal, pivot, again)))) ??
    (yield* refuteOneVariable(goal)) ??
    (yield* finish(goal))
  );
}

/** `tactic` on the outcome of `step`, where that applies. */
function after(step: (goal: Goal) => Goal | undefined, tactic: Tactic): Tactic {
  return function* (goal) {
    const next = step(goal);
    return next && (yield* tactic(next));
  };
}

function* aroundCentre(goal: Goal): Attempt {
  const centre = goal.box.map(simplestIn);
  return touches(goal, centre) ? yield* refuteAround(goal, centre, (face) => subdivide(face, 1)) : undefined;
}

/** A tactic, its share of the work that is left and the most that it may take, and whether it forgets anything. */
interface Method {
  readonly tactic: Tactic;
  readonly share: number;
  readonly most?: number;
  readonly forgets?: boolean;
}

/** Every method in turn, the cheap ones first. */
function* finishAnyhow(goal: Goal): Attempt {
  const { budget } = goal;
  // Atoms often lose so much that a corner satisfies the goal, which a few cuts show.
  const hasAtoms = goal.variables.some((v) => v >= goal.setting.firstAtom);
  const methods: Method[] = [
    { tactic: subdivide, share: 0.25, most: hasAtoms ? 2e3 : 150 },
    { tactic: after(withoutQuadratic, refute), share: 0.25, most: 1e5, forgets: true },
    { tactic: after(inConeCoordinates, (cone) => reduce(cone, finishInCone)), share: 0.5 },
    { tactic: after(withCancellations, subdivide), share: 0.4 },
    { tactic: refuteByOrdering, share: 0.25, most: 1e4, forgets: true },
    { tactic: () => refuteBySquares(goal, refute, 0, SMALL_PLAN), share: 0.7 },
    { tactic: subdivide, share: 0.25, most: 5e3 },
    { tactic: () => refuteBySquares(goal, refute, SMALL_PLAN), share: 0.6 },
    { tactic: refuteByOrdering, share: 0.6, forgets: true },
    { tactic: after(fromLowerEnds, refuteByOrdering), share: 0.2, forgets: true },
    { tactic: aroundCentre, share: 0.5 },
    { tactic: subdivide, share: 1 },
  ];
  for (const { tactic, share, most = Infinity, forgets } of methods) {
    const proof = yield* budget[forgets ? "relaxed" : "attempt"](Math.min(share, most / budget.left), () =>
      tactic(goal),
    );
    if (proof) return proof;
  }
  return undefined;
}

function* finishInCone(goal: Goal): Attempt {
  return (yield* goal.budget.relaxed(0.3, () => refuteByOrdering(goal))) ?? (yield* refuteBySquares(goal, refute));
}

function finishLocally(goal: Goal): Attempt {
  const { zero } = goal.history;
  return zero && touches(goal, zero) ? refuteAround(goal, zero, (face) => subdivide(face, 1)) : subdivide(goal);
}

/** Looks for a proof that `goal` has no point. */
export function refute(goal: Goal): Attempt {
  return reduce(goal, finishAnyhow);
}

/** The same for a small box around the goal's zero. */
export function refuteLocally(goal: Goal): Attempt {
  return reduce(withConstantRootsReduced(goal), finishLocally);
}
