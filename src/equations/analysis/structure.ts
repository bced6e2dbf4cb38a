import type { Problem } from "../../model/problem.ts";
import { Points } from "../terms/points.ts";
import { uses } from "../terms/term.ts";
import { bestAssignment } from "./assignment.ts";
import { type Demand, demandOf, highestOrders, sum } from "./counting.ts";
import { spansOf } from "./domain.ts";
import { isCauchy, refuseControlConditions, refuseCount, refuseShape } from "./refusals.ts";
import { type RoughPoints, roughPoints } from "./rough-points.ts";
import { integralsOf, located, type Relation, type Statement, sideOf, slackOf, statementOf } from "./statement.ts";

/** A relation that holds on a side, or at a point. */
export interface Condition extends Relation {
  /** The first axis along which it does not hold. */
  readonly axis: number;
  /** The unknown whose resolution along the other axes it takes. */
  readonly owner: number;
  /** It has no value at its end of the interval, so it is imposed next to it. */
  readonly limit: boolean;
}

/** What the discretisation needs to know of one axis. */
export interface Direction extends RoughPoints {
  /** The coordinate z stands for the distance L (z / L)^power from the left end, where L is the length. */
  readonly power: number;
  /** How many derivatives of each unknown are continuous from piece to piece, its value included. */
  readonly smoothness: readonly number[];
  /** How many coefficients each unknown does without in the first piece and in the last, for want of conditions. */
  readonly missing: readonly [first: number[], last: number[]];
  /** Errors would pass undamped from piece to piece on symmetric nodes. */
  readonly undamped: boolean;
}

export interface Structure extends Statement {
  readonly equations: readonly Relation[];
  readonly conditions: readonly Condition[];
  readonly directions: readonly Direction[];
  /** The solution up to a point of the first axis does not depend on what lies beyond. */
  readonly causal: boolean;
  readonly linear: boolean;
  /** No equation holds an integral of an unknown. */
  readonly local: boolean;
  /** Small changes in the data may change the solution by any amount. */
  readonly illPosed: boolean;
}

/** Whether no relation looks at an unknown further along an axis than where it is imposed. */
function looksBack({ terms, source, spans }: Statement, relations: readonly Relation[], axis: number): boolean {
  return relations.every((relation) =>
    relation.uses.every(({ sample, points }) => {
      const here = relation.fixed[axis] === undefined ? points.values(terms.coordinate(axis), source) : undefined;
      return points.values(sample.args[axis], source).every((t, i) => t <= (here?.[i] ?? 0) + slackOf(spans[axis]));
    }),
  );
}

/** A condition at an end may be a limit. It is `empty` when every smooth function meets it, as x^2 y' = 0 at 0 is. */
function natureOf({ terms, source, spans }: Statement, relation: Relation): "plain" | "limit" | "empty" {
  const { term, fixed } = relation;
  const axis = sideOf(relation);
  if (!uses(term, axis) || (fixed[axis] !== 0 && fixed[axis] !== spans[axis].length)) return "plain";
  const point = Points.grid(spans.map(({ length }, k) => [fixed[k] ?? 0.618 * length]));
  const leaves = terms.leaves(term);
  const slopes = leaves.map((leaf) => point.values(terms.partial(term, leaf), source)[0]);
  const [value] = point.values(term, source);
  if (slopes.every((slope) => slope === 0)) return value === 0 ? "empty" : "limit";
  const onData = slopes.filter((_, k) => !terms.partial(term, leaves[k]).live);
  const vanishing = leaves.some(
    (leaf) => leaf.op === "integral" && leaf.order && uses(leaf.to, axis) && fixed[axis] === 0,
  );
  return vanishing || onData.some((slope) => slope === 0 || !Number.isFinite(slope)) ? "limit" : "plain";
}

function structureOf(statement: Statement): Structure {
  const { terms, spans, relations, objective } = statement;
  const equations = relations.filter((relation) => sideOf(relation) < 0);
  const sides = relations.filter((relation) => sideOf(relation) >= 0);
  refuseShape(statement, equations, sides);
  const all = objective ? [...relations, objective] : relations;
  const demands = objective ? [] : spans.map((_, k) => demandOf(statement, equations, k));
  const cauchy = !objective && spans.length > 1 && isCauchy(statement, sides, demands);
  const conditions: Condition[] = [];

  const directions = spans.map((_, axis): Direction => {
    const smoothness = highestOrders(statement, objective ? [...equations, objective] : equations, axis, true);
    const given = sides.filter((side) => sideOf(side) === axis);
    const demand: Demand | undefined = demands[axis];
    if (objective) refuseControlConditions(statement, axis, given, smoothness, integralsOf(equations).length === 0);
    if (demand && !(cauchy && given.length === 0)) refuseCount(statement, axis, given, demand);
    const counts = [...(demand?.shares ?? smoothness)];
    while (demand && sum(counts) > given.length) counts[counts.indexOf(Math.max(...counts))]--;
    while (demand && sum(counts) < given.length) counts[counts.findIndex((count, j) => count < smoothness[j])]++;
    const missing: Direction["missing"] = [smoothness.map((m, j) => m - counts[j]), smoothness.map(() => 0)];
    const slots = counts.flatMap((count, j) => new Array<number>(count).fill(j));
    const fits = given.map((side) => slots.map((j) => Number(side.uses.some(({ sample }) => sample.unknown === j))));
    const owners = demand
      ? bestAssignment(fits).map((slot) => slots[slot])
      : given.map((side) => side.uses[0].sample.unknown);
    const { kinks, singular } = roughPoints(statement, all, axis);
    const ends: number[] = [];
    given.forEach((side, n) => {
      const nature = natureOf(statement, side);
      if (nature !== "plain") ends.push(side.fixed[axis] ?? 0);
      if (nature === "empty") missing[side.fixed[axis] === 0 ? 0 : 1][owners[n]]++;
      else conditions.push({ ...side, axis, owner: owners[n], limit: nature === "limit" });
    });
    const fractional = integralsOf(equations).some((integral) => integral.order && uses(integral.to, axis));
    const undamped = !objective && (fractional || demand.firstKind || sum(demand.shares) < sum(smoothness));
    return { power: 1, smoothness, missing, undamped, kinks, singular: [...new Set([...singular, ...ends])] };
  });

  const unconditioned = cauchy && demands.filter(({ fewest }) => fewest > 0).length > 1;
  return {
    ...statement,
    equations,
    conditions,
    directions,
    causal:
      !objective && !unconditioned && !conditions.some(({ limit }) => limit) && looksBack(statement, relations, 0),
    linear: !objective && relations.every(({ term }) => terms.degree(term, 2) <= 1),
    local: integralsOf(equations).length === 0,
    illPosed: unconditioned || demands.some(({ firstKind }) => firstKind),
  };
}

/** Checks a problem and finds its structure. A variable along which the solution evolves becomes the first axis. */
export function analyse(problem: Problem): Structure {
  const spans = spansOf(problem);
  const statement = statementOf(problem, spans);
  const lead = spans.findLastIndex((_, k) => spans.length > 1 && looksBack(statement, statement.relations, k));
  const ordered = lead > 0 ? statementOf(problem, [spans[lead], ...spans.toSpliced(lead, 1)]) : statement;
  return located(problem.position, () => structureOf(ordered));
}
