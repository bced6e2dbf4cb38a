import { SureboundError } from "../../../backends/error.ts";
import type { Problem } from "../../model/problem.ts";
import { singularitiesOf, zerosOf } from "../quadrature/singularities.ts";
import { Points } from "../terms/points.ts";
import { type IntegralTerm, parts, type Term, uses, within } from "../terms/term.ts";
import { bestAssignment } from "./assignment.ts";
import { type Demand, demandOf, highestOrders, plural, sum } from "./counting.ts";
import { spansOf } from "./domain.ts";
import { type Relation, type Statement, slackOf, statementOf } from "./statement.ts";

/** A relation that holds on a side, or at a point. */
export interface Condition extends Relation {
  /** The first axis along which it does not hold. */
  readonly axis: number;
  /** The unknown whose resolution along the later axes it takes. */
  readonly owner: number;
  /** It has no value at its end of the interval, so it is imposed next to it. */
  readonly limit: boolean;
}

/** What the discretisation needs to know of one axis. */
export interface Direction {
  /** The coordinate z stands for the distance L (z / L)^power from the left end, where L is the length. */
  readonly power: number;
  /** How many derivatives of each unknown are continuous from piece to piece, its value included. */
  readonly smoothness: readonly number[];
  /** How many coefficients each unknown does without in the first piece and in the last, for want of conditions. */
  readonly missing: readonly [first: number[], last: number[]];
  /** Errors would pass undamped from piece to piece on symmetric nodes. */
  readonly undamped: boolean;
  /** Points at which the solution may have a kink, and those at which it may behave like a fractional power. */
  readonly kinks: readonly number[];
  readonly singular: readonly number[];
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

const sideOf = (relation: Relation): number => relation.fixed.findIndex((value) => value !== undefined);

export function integralsOf(relations: readonly Relation[]): IntegralTerm[] {
  const live = within(
    relations.map(({ term }) => term),
    (term) => (term.live ? parts(term) : []),
  );
  return [...live].filter((term): term is IntegralTerm => term.op === "integral" && term.live);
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
  const onData = leaves.map((leaf) => terms.partial(term, leaf)).filter((slope) => !slope.live);
  const vanishing = leaves.some(
    (leaf) => leaf.op === "integral" && leaf.order && uses(leaf.to, axis) && fixed[axis] === 0,
  );
  return vanishing || onData.some((slope) => !Number.isFinite(point.values(slope, source)[0])) ? "limit" : "plain";
}

/** Whether data on one side alone fix an analytic solution: the Cauchy-Kovalevskaya case. */
function isCauchy(statement: Statement, sides: readonly Relation[], demands: readonly Demand[]): boolean {
  const axis = sides.length > 0 ? sideOf(sides[0]) : -1;
  const places = new Set<number>();
  for (const { sample, points } of sides.flatMap((side) => side.uses)) {
    for (const t of points.values(sample.args[axis], statement.source)) places.add(t);
  }
  return (
    places.size === 1 &&
    sides.every((side) => sideOf(side) === axis) &&
    demands.every(({ most }) => most <= demands[axis].most)
  );
}

function refuseCount({ spans, position }: Statement, axis: number, given: readonly Relation[], demand: Demand): void {
  const { fewest, most } = demand;
  if (given.length >= fewest && given.length <= most) return;
  const along = spans.length > 1 ? ` in ${spans[axis].name}` : "";
  const needed = fewest === most ? `${fewest}` : `${fewest} to ${most}`;
  const counts = `the equations need ${needed}, and ${given.length} ${given.length === 1 ? "is" : "are"} given`;
  const [fault, place] = given.length < fewest ? ["few", position] : ["many", given[most].position];
  throw new SureboundError("value", `too ${fault} side conditions${along}: ${counts}`, place);
}

function refuseShape(statement: Statement, equations: readonly Relation[], sides: readonly Relation[]): void {
  const { names, objective, spans, position } = statement;
  if (equations.length > names.length || (equations.length < names.length && !objective)) {
    const [fault, place] =
      equations.length < names.length ? ["few", position] : ["many", equations[names.length].position];
    const counts = `${plural(equations.length, "equation")} for ${plural(names.length, "unknown function")}`;
    throw new SureboundError("value", `too ${fault} equations on the whole domain: ${counts}`, place);
  }
  const all = [...equations, ...(objective ? [objective] : [])];
  const absent = names.find((_, j) => spans.some((_, k) => highestOrders(statement, all, k, true)[j] < 0));
  if (absent !== undefined) {
    throw new SureboundError("value", `no equation determines ${absent} on its whole domain`, position);
  }
  const corner = sides.find(({ fixed }) => fixed.filter((value) => value !== undefined).length > 1);
  if (corner && !objective) {
    throw new SureboundError(
      "value",
      `${corner.name} holds at a point; a side condition must hold along a side`,
      corner.position,
    );
  }
}

/** Where the data, the kernels and the orders say that the solution may not be smooth. */
function roughPoints(
  statement: Statement,
  relations: readonly Relation[],
  axis: number,
): Pick<Direction, "kinks" | "singular"> {
  const { terms, source, spans } = statement;
  const { length } = spans[axis];
  const roots = relations.filter(({ fixed }) => fixed[axis] === undefined).map(({ term }) => term);
  const found = singularitiesOf(terms, roots, axis);
  const range = [Float64Array.of(0), Float64Array.of(length)] as const;
  const zeros = (factors: readonly Term[]) =>
    factors
      .filter(({ free }) => free === 1 << axis)
      .flatMap((factor) => zerosOf(terms, factor, axis, Points.grid([]), range, source)[0])
      .map((t) => (Math.abs(t - length) <= slackOf(spans[axis]) ? length : Math.abs(t) <= slackOf(spans[axis]) ? 0 : t))
      .filter((t) => t >= 0 && t <= length);
  const [kinks, singular] = [zeros(found.kinks), zeros(found.branches)];
  for (const integral of integralsOf(relations)) {
    const weak =
      integral.order !== undefined ||
      singularitiesOf(terms, [integral.body], integral.slot).branches.some((factor) => uses(factor, axis));
    if (!weak || (integral.order && !uses(integral.to, axis))) continue;
    singular.push(0);
    if (statement.objective || !uses(integral.to, axis)) singular.push(length);
  }
  if (statement.objective) {
    for (const { sample, points } of relations
      .filter(({ fixed }) => fixed[axis] !== undefined)
      .flatMap(({ uses }) => uses)) {
      const at = points.values(sample.args[axis], source);
      if (at.length === 1) kinks.push(at[0]);
    }
  }
  return { kinks, singular: [...singular, ...kinks.filter((t) => !statement.objective && (t === 0 || t === length))] };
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

  const directions = spans.map((span, axis): Direction => {
    const smoothness = highestOrders(statement, objective ? [...equations, objective] : equations, axis, true);
    const given = sides.filter((side) => sideOf(side) === axis);
    const demand: Demand | undefined = demands[axis];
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
    const inside = kinks.filter((t) => t > slackOf(span) && t < span.length - slackOf(span));
    return { power: 1, smoothness, missing, undamped, kinks: inside, singular: [...new Set([...singular, ...ends])] };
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
  return structureOf(lead > 0 ? statementOf(problem, [spans[lead], ...spans.toSpliced(lead, 1)]) : statement);
}
