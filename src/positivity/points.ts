// Exact points at which a system holds, or just fails to.
import type Fraction from "fraction.js";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import type { Meter } from "../check/region/ring.ts";
import type { ExactBox } from "../check/region/signs.ts";
import { evaluate, exactValue } from "../model/evaluate.ts";
import { type Expr, reachable } from "../model/expression.ts";
import type { System } from "../model/system.ts";
import { type Point, satisfies } from "./goal.ts";
import { holds, powerOfTwo, simplestNear } from "./numbers.ts";

/** `touching` is a hint: every condition holds or is 0 to many digits. `inside` is proved. */
export type Standing = "inside" | "touching" | "outside";

const TOLERANCE_BITS = [1, 3, 5, 7, 10, 13, 16, 20, 24, 29, 34, 40, 46];

/** The sign of an expression at a point; "tiny" if it cannot be told, and undefined if it may have no value. */
function signAt(system: System, expression: Expr, point: Point, meter: Meter): Fraction | "tiny" | undefined {
  const size = reachable(system.nodes, [expression]).length;
  meter(2 * size);
  const exact = exactValue(system.nodes, expression, point);
  if (exact) return exact;
  meter(100 + 10 * size);
  const A = precise(128);
  const [value] = evaluate(
    A,
    system.nodes,
    [expression],
    point.map((x) => A.from(x)),
  );
  if (!A.isDefined(value) || !A.isBounded(value)) return undefined;
  const { lo, hi } = A.ends(value) as { lo: Fraction; hi: Fraction };
  return lo.gt(0) ? lo : hi.lt(0) || lo.equals(hi) ? hi : hi.sub(lo).lt(powerOfTwo(-80)) ? "tiny" : undefined;
}

export function standingOf(system: System, point: Point, meter: Meter): Standing {
  let standing: Standing = "inside";
  for (const [v, { kind, lower, upper }] of system.variables.entries()) {
    if (kind === "integer" && point[v].d !== 1n) standing = "touching";
    for (const [end, sign] of [
      [lower, 1],
      [upper, -1],
    ] as const) {
      if (end === undefined) continue;
      const exact = exactValue(system.nodes, end);
      const ends = exact ? { lo: exact, hi: exact } : precise(128).ends(evaluate(precise(128), system.nodes, [end])[0]);
      if (!(sign > 0 ? ends.hi?.lte(point[v]) : ends.lo?.gte(point[v]))) return "outside";
    }
  }
  for (const { expression, relation } of system.conditions.toReversed()) {
    const value = signAt(system, expression, point, meter);
    if (value === undefined || (value !== "tiny" && !satisfies(value.neg(), relation === "=" ? "=" : ">=")))
      return "outside";
    if (value === "tiny" || (value.n === 0n && relation === "<")) standing = "touching";
  }
  return standing;
}

/** The simplest rational within about 2^-bits of x; an end of the side counts as simpler still. */
export function roundedCoordinate(x: number, side: ExactBox[number], bits: number): Fraction {
  const tolerance = 2 ** -bits * Math.max(1, Math.abs(x));
  const simplest = simplestNear(x, tolerance);
  const distance = (y: Fraction): number => Math.abs(rational.approximate(y) - x);
  const ends = [side.lo, side.hi].filter((end) => end !== undefined).sort((a, b) => distance(a) - distance(b));
  return ends[0] && (!holds(side, simplest) || distance(ends[0]) < distance(simplest) / 2) ? ends[0] : simplest;
}

/** Rational points near `x`, from the simplest to the nearest. */
export function roundings(x: readonly number[], box: ExactBox): Point[] {
  const points = TOLERANCE_BITS.map((bits) => x.map((value, v) => roundedCoordinate(value, box[v], bits)));
  return points.filter((point, k) => k === 0 || point.some((value, v) => !value.equals(points[k - 1][v])));
}
