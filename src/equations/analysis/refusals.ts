import { SureboundError } from "../../../backends/error.ts";
import { type Demand, highestOrders, sum } from "./counting.ts";
import { shown } from "./domain.ts";
import { type Relation, type Statement, sideOf } from "./statement.ts";

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const given = (count: number): string => `${count} ${count === 1 ? "is" : "are"} given`;

/** The coordinates along an axis at which a condition looks at the unknowns. */
function placesOf({ source }: Statement, side: Relation, axis: number): number[] {
  return [...new Set(side.uses.flatMap(({ sample, points }) => [...points.values(sample.args[axis], source)]))];
}

/** Whether data on one side alone fix an analytic solution: the Cauchy-Kovalevskaya case. */
export function isCauchy(statement: Statement, sides: readonly Relation[], demands: readonly Demand[]): boolean {
  if (sides.length === 0) return false;
  const axis = sideOf(sides[0]);
  return (
    sides.every((side) => sideOf(side) === axis) &&
    new Set(sides.flatMap((side) => placesOf(statement, side, axis))).size === 1 &&
    demands.every(({ most }) => most <= demands[axis].most)
  );
}

export function refuseCount(statement: Statement, axis: number, sides: readonly Relation[], demand: Demand): void {
  const { spans, position } = statement;
  const { fewest, most } = demand;
  if (sides.length >= fewest && sides.length <= most) return;
  const along = spans.length > 1 ? ` in ${spans[axis].name}` : "";
  const needed = fewest === most ? `${fewest}` : `${fewest} to ${most}`;
  const [fault, place] = sides.length < fewest ? ["few", position] : ["many", sides[most].position];
  const cause = `too ${fault} side conditions${along}: the equations need ${needed}, and ${given(sides.length)}`;
  throw new SureboundError("value", cause, place);
}

/** Under an objective any state may be left free, but a point has only so many values to fix. */
export function refuseControlConditions(
  statement: Statement,
  axis: number,
  sides: readonly Relation[],
  smoothness: readonly number[],
  local: boolean,
): void {
  const { name, lower } = statement.spans[axis];
  const counts = new Map<number, number>();
  for (const side of sides) {
    const places = placesOf(statement, side, axis);
    if (places.length > 1 || (!local && sum(smoothness) === 0)) continue;
    const free = side.uses.find(({ sample }) => sample.orders[axis] >= smoothness[sample.unknown]);
    if (free) {
      const what = `${statement.names[free.sample.unknown]}${"'".repeat(free.sample.orders[axis])}`;
      const cause = `${side.name} fixes ${what} at one point, which has no effect on an optimum, since ${what} may jump`;
      throw new SureboundError("value", cause, side.position);
    }
    const count = (counts.get(places[0]) ?? 0) + 1;
    counts.set(places[0], count);
    if (count <= sum(smoothness)) continue;
    const where = `${name} = ${shown(lower + places[0])}`;
    const cause = `too many side conditions at ${where}: the equations allow ${sum(smoothness)}, and ${given(count)}`;
    throw new SureboundError("value", cause, side.position);
  }
}

/** Refuses a problem whose equations do not match its unknowns. */
export function refuseShape(statement: Statement, equations: readonly Relation[], sides: readonly Relation[]): void {
  const { names, objective, spans, position } = statement;
  const few = equations.length < names.length;
  if (equations.length > names.length || (few && !objective)) {
    const counts = `${plural(equations.length, "equation")} for ${plural(names.length, "unknown function")}`;
    const cause = `too ${few ? "few" : "many"} equations on the whole domain: ${counts}`;
    throw new SureboundError("value", cause, few ? position : equations[names.length].position);
  }
  const all = [...equations, ...(objective ? [objective] : [])];
  const orders = spans.map((_, axis) => highestOrders(statement, all, axis, true));
  const absent = names.find((_, unknown) => orders.some((order) => order[unknown] < 0));
  if (absent !== undefined) {
    throw new SureboundError("value", `no equation determines ${absent} on its whole domain`, position);
  }
  const corner = sides.find(({ fixed }) => fixed.filter((value) => value !== undefined).length > 1);
  if (corner && !objective) {
    const cause = `${corner.name} fixes several variables, and a side condition must hold along a whole side`;
    throw new SureboundError("value", cause, corner.position);
  }
}
