import { rational } from "../../backends/rational.ts";
import { type Attempt, type Goal, variablesOf } from "./goal.ts";
import { simplestIn } from "./numbers.ts";
import { closedByOpenEnds, tidy } from "./tidy.ts";

const MAX_VARIABLES = 7;
const MAX_ROUNDS = 3;

/** For each variable, the one whose value it is a difference from, or -1. */
type Parents = ReadonlyMap<number, number>;

function* compare(start: Goal, parents: Parents, round: number): Attempt {
  const goal = tidy(start);
  if (typeof goal === "string") return goal;
  const closed = closedByOpenEnds(goal);
  if (closed) return closed;
  const { ring } = goal;
  const variables = [...parents.keys()];
  const sibling = (v: number): number | undefined => variables.find((u) => u > v && parents.get(u) === parents.get(v));
  const first = variables.find((v) => sibling(v) !== undefined);
  if (first === undefined) {
    const corner = goal.box.map(simplestIn);
    for (const v of variables) goal.probe(corner.with(v, goal.box[v].hi ?? corner[v].add(1)));
    return round < MAX_ROUNDS ? yield* compare(goal, new Map(variables.map((v) => [v, -1])), round + 1) : undefined;
  }
  const pair = [first, sibling(first) as number];
  const x = (v: number) => ring.term(rational.one, v, 1);
  return yield* goal.halves(ring.minus(x(pair[0]), x(pair[1])), (child, k) =>
    compare(child.shift(pair[k], x(pair[1 - k])), new Map(parents).set(pair[k], pair[1 - k]), round),
  );
}

/**
 * Successive differences: in each order of the variables, writes them as the least one plus differences, which are
 * not negative, and looks at the signs of the terms. It suits claims that reach equality where variables are equal.
 */
export function* refuteByOrdering(goal: Goal): Attempt {
  const variables = variablesOf(goal.facts[goal.claim].p);
  if (variables.length < 2 || variables.length > MAX_VARIABLES) return undefined;
  if (!variables.every((v) => goal.box[v].lo?.gte(0))) return undefined;
  return yield* compare(goal, new Map(variables.map((v) => [v, -1])), 1);
}

/** Measures each variable from its lower end, if that changes anything. */
export function fromLowerEnds(goal: Goal): Goal | undefined {
  const moved = goal.variables.reduce(
    (from, v) => from.shift(v, goal.ring.term(goal.box[v].lo ?? rational.zero)),
    goal,
  );
  return moved === goal ? undefined : moved;
}
