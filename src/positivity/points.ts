// Exact points at which a system holds, or just fails to.
import type Fraction from "fraction.js";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { RELATION } from "../check/region/index.ts";
import type { Meter } from "../check/region/ring.ts";
import type { Side } from "../check/region/signs.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import { type Expr, reachable } from "../model/expression.ts";
import type { System } from "../model/system.ts";
import { type Point, satisfies } from "./goal.ts";
import { powerOfTwo } from "./numbers.ts";

/** The place `point + pi * angles`. */
export interface Zero {
  readonly point: Point;
  readonly angles: Point;
}

export const rationalZero = (point: Point): Zero => ({ point, angles: point.map(() => rational.zero) });

export const coordinatesOf = ({ point, angles }: Zero): number[] =>
  point.map((x, v) => rational.approximate(x) + rational.approximate(angles[v]) * Math.PI);

/** `inside` is proved. `touching` is a hint: every bound and condition holds, or is 0 to many digits. */
export type Standing = "inside" | "touching" | "outside";

/** An enclosure of an expression at `zero`, exact where it can be; undefined if there may be no value. */
export function valueAt(
  system: System,
  expression: Expr,
  { point, angles }: Zero,
  meter: Meter,
): Required<Side> | undefined {
  const size = reachable(system.nodes, [expression]).length;
  meter(2 * size);
  const exact = angles.every(({ n }) => n === 0n) && exactValue(system.nodes, expression, point);
  if (exact) return { lo: exact, hi: exact };
  meter(100 + 10 * size);
  const A = precise(128);
  const coordinates = point.map((x, v) => A.add(A.from(x), A.mul(A.from(angles[v]), A.pi)));
  const [value] = evaluate(A, system.nodes, [expression], coordinates);
  return A.isDefined(value) && A.isBounded(value) ? (A.ends(value) as Required<Side>) : undefined;
}

const isTiny = (x: Fraction): boolean => x.abs().lt(powerOfTwo(-80));

/** `system` with its bounds as its first conditions. */
function withBounds(system: System): System {
  const nodes = [...system.nodes];
  const bounds = system.variables.flatMap(({ lower, upper }, index) => {
    const x = nodes.push({ op: "var", index }) - 1;
    const pairs = [
      [lower, x],
      [x, upper],
    ].filter((pair): pair is Expr[] => !pair.includes(undefined));
    return pairs.map(([a, b]) => ({ expression: nodes.push({ op: "sub", a, b }) - 1, relation: "<=" as const }));
  });
  return { ...system, nodes, conditions: [...bounds, ...system.conditions] };
}

export function standingOf(original: System, zero: Zero, meter: Meter): Standing {
  const system = withBounds(original);
  const whole = system.variables.every(({ kind }, v) => kind !== "integer" || zero.point[v].d === 1n);
  let standing: Standing = whole && zero.angles.every(({ n }) => n === 0n) ? "inside" : "touching";
  let tight = false;
  for (const [k, { expression, relation }] of [...system.conditions.entries()].reverse()) {
    const value = valueAt(system, expression, zero, meter);
    if (!value) return "outside";
    const { lo, hi } = value;
    const vanishes = lo.lte(0) && hi.gte(0) && isTiny(lo) && isTiny(hi);
    tight ||= vanishes && k >= system.conditions.length - original.conditions.length;
    if ([lo, hi].every((end) => satisfies(end.neg(), RELATION[relation]))) continue;
    if (!vanishes) return "outside";
    standing = "touching";
  }
  return standing === "touching" && !tight ? "outside" : standing;
}
