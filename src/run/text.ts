import type Fraction from "fraction.js";
import { decimalDown, decimalUp } from "../../backends/decimal.ts";
import { rational } from "../../backends/rational.ts";
import { rationalNumeral } from "../model/numerals.ts";
import type { Box, ExactValues, Solution } from "../model/result.ts";
import { type JsonResult, type Reportable, toJson } from "./json.ts";

/** Longer lists are cut short in text; the JSON result has them whole. */
const MAX_ROWS = 40;
/** A fraction with a longer part is shown as two decimals round it. */
const SHORT = 10n ** 20n;

function range([lo, hi]: readonly string[]): string {
  return lo === hi ? `= ${lo}` : `in [${lo}, ${hi}]`;
}

function section(title: string, rows: readonly string[], ...otherwise: string[]): string[] {
  if (rows.length === 0) return otherwise;
  const cut = rows.length > MAX_ROWS ? [`and ${rows.length - MAX_ROWS} more (--json lists them all)`] : [];
  return [title, ...[...rows.slice(0, MAX_ROWS), ...cut].map((row) => `  ${row}`)];
}

function isShort(value: Fraction): boolean {
  return value.n < SHORT && value.d < SHORT;
}

function assignments(values: ExactValues): string[] {
  return Object.entries(values).map(([name, value]) => {
    if (!isShort(value)) return `${name} ${range([decimalDown(value), decimalUp(value)])}`;
    const about = value.d > 1000n ? `  (about ${Number(rational.approximate(value).toPrecision(10))})` : "";
    return `${name} = ${rationalNumeral(value)}${about}`;
  });
}

/** Every coordinate, to 17 digits and rounded outwards. */
function coordinates(box: Box): string[] {
  return Object.entries(box).map(([name, [lo, hi]]) => `${name} ${range([decimalDown(lo), decimalUp(hi)])}`);
}

function solutionLines(solutions: readonly Solution[]): string[] {
  const unique = solutions.filter(({ status }) => status === "unique").length;
  const title =
    unique === solutions.length
      ? `exactly ${unique} solution${unique === 1 ? "" : "s"}`
      : `no solution lies outside these ${solutions.length} boxes, of which ${unique} are proved to hold one`;
  const rows = solutions.map(({ status, box }) => `${status}: ${coordinates(box).join(", ")}`);
  return section(title, rows, "there is no solution");
}

export function headline({ status, proves, reason }: JsonResult): string {
  return `${status}${proves ? `, and it proves: ${proves}` : ""}${reason ? `: ${reason}` : ""}`;
}

/** The facts that are known, one a line, with their values in a column. */
export function aligned(facts: Record<string, string | undefined>): string[] {
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  const width = Math.max(0, ...known.map(([name]) => name.length));
  return known.map(([name, value]) => `  ${name.padEnd(width)}  ${value}`);
}

/** The counts and the time, on one line. */
export function statsLine({ seconds, ...counts }: Reportable["stats"]): string {
  const shown = Object.entries(counts).filter(([, count]) => count !== 0);
  return [`${seconds.toFixed(3)} s`, ...shown.map(([name, count]) => `${name} ${count}`)].join(", ");
}

/** A result for people to read, as lines. `places` names the points of `values`. */
export function toText(result: Reportable, places: readonly string[] = []): string[] {
  const json = toJson(result);
  const status = json.proves ?? json.status;
  const facts = aligned({
    claim: json.claim,
    lower: json.lower,
    upper: json.upper,
    exact: json.exact,
    approximate: json.approximate,
    lyapunov: json.lyapunov,
    level: json.level,
    "error bound": json.errorBound,
    "residual bound": json.residualBound,
  });

  const { point = {}, exactPoint, ray = {}, duals = {}, conflict = [], violations, solutions } = result;
  const binding = Object.fromEntries(Object.entries(duals).filter(([, dual]) => dual.n !== 0n));
  const values = (json.values ?? []).map((at) =>
    Object.entries(at).map(([name, { approximate, decimal, lower, upper }]) => {
      if (!lower || !upper) return `${name} is about ${decimal ?? approximate}`;
      return `${name} ${range([lower, upper])}${decimal ? `, and is about ${decimal}` : ""}`;
    }),
  );
  return [
    headline(json),
    ...facts,
    ...section(
      status === "refuted" ? "counterexample" : "point",
      exactPoint ? assignments(exactPoint) : coordinates(point),
    ),
    ...section("ray", assignments(ray)),
    ...section("duals, where not 0", assignments(binding)),
    ...section("these constraints contradict each other", conflict),
    ...(violations ? section("violations", assignments(violations), "no violations") : []),
    ...(solutions ? solutionLines(solutions) : []),
    ...values.flatMap((rows, i) => section(`at ${places[i] ?? `point ${i + 1}`}`, rows)),
  ];
}
