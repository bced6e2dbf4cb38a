import type Fraction from "fraction.js";
import { decimalDown, decimalExact, decimalUp } from "../../backends/decimal.ts";
import { rationalNumeral } from "../model/numerals.ts";
import type { Box, Details, ExactValues, FunctionValue, Stats } from "../model/result.ts";

/** A value with each real number in it written as a string. */
type Written<T> = T extends number | Fraction ? string : T extends string ? T : { [K in keyof T]: Written<T[K]> };

/** What `--json` prints. Read as exact decimals, its bounds are as rigorous as those of the result. */
export type JsonResult = Written<Details> & {
  file?: string;
  status: string;
  proves?: string;
  correctDigits?: number;
  error?: { code: string; message: string; line?: number; column?: number };
  stats: Stats;
};

/** A result, of a run or of a check. */
export type Reportable = Details & { status: string; proves?: string; stats: Stats };

function mapValues<A, B>(record: Record<string, A>, map: (value: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

/** A floating-point value that is no bound. */
export function nearest(x: number): string {
  return String(x).replace("Infinity", "inf");
}

function exactValues(values: ExactValues): Record<string, string> {
  return mapValues(values, rationalNumeral);
}

function outwards([lo, hi]: Box[string]): [string, string] {
  return lo === hi ? exactly([lo, hi]) : [decimalDown(lo), decimalUp(hi)];
}

function exactly([lo, hi]: Box[string]): [string, string] {
  return [decimalExact(lo), decimalExact(hi)];
}

function pointOf(point: Box, exact: ExactValues = {}): Written<Box> {
  return mapValues(point, (range, name) =>
    Object.hasOwn(exact, name) ? [rationalNumeral(exact[name]), rationalNumeral(exact[name])] : outwards(range),
  );
}

function functionValue({ approximate, decimal, lower, upper }: FunctionValue): Written<FunctionValue> {
  const ends = lower === undefined || upper === undefined ? {} : { lower: decimalDown(lower), upper: decimalUp(upper) };
  return { approximate: nearest(approximate), ...(decimal === undefined ? {} : { decimal }), ...ends };
}

type Writers = { [K in keyof Details]-?: (value: NonNullable<Details[K]>, all: Details) => Written<Details>[K] };

const WRITERS: Writers = {
  reason: (reason) => reason,
  claim: (claim) => claim,
  lower: (lower) => decimalDown(lower),
  upper: (upper) => decimalUp(upper),
  exact: rationalNumeral,
  approximate: nearest,
  point: (point, { exactPoint }) => pointOf(point, exactPoint),
  exactPoint: exactValues,
  ray: exactValues,
  duals: exactValues,
  conflict: (names) => names,
  farkas: exactValues,
  violations: exactValues,
  // A wider box could hold a second solution, and a narrower one none, so a `unique` box is written digit for digit.
  solutions: (solutions) =>
    solutions.map(({ status, box }) => ({ status, box: mapValues(box, status === "unique" ? exactly : outwards) })),
  lyapunov: (text) => text,
  // The claim is about the points below the level, so a lower level is the weaker claim.
  level: (level) => decimalDown(level),
  values: (values) => values.map((at) => mapValues(at, functionValue)),
  errorBound: (bound) => decimalUp(bound),
  residualBound: (bound) => decimalUp(bound),
};

/** The result with every real number as a string, rounded outwards where it is a bound. */
export function toJson(result: Reportable): JsonResult {
  const written = Object.entries(WRITERS).flatMap(([field, write]) => {
    const value = result[field as keyof Details];
    return value === undefined ? [] : [[field, write(value as never, result)]];
  });
  const { status, proves, stats } = result;
  return { status, ...(proves && { proves }), ...Object.fromEntries(written), stats };
}
