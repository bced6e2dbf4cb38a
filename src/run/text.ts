import { decimalDown, decimalUp } from "../../backends/decimal.ts";
import type { Box } from "../model/result.ts";
import { type JsonResult, type Reportable, toJson } from "./json.ts";

/** Longer lists are cut short in text; the JSON result has them whole. */
const MAX_ROWS = 40;

function range([lo, hi]: readonly string[]): string {
  return lo === hi ? `= ${lo}` : `in [${lo}, ${hi}]`;
}

function section(title: string, rows: readonly string[]): string[] {
  const cut = rows.length > MAX_ROWS ? [`and ${rows.length - MAX_ROWS} more (--json lists them all)`] : [];
  return [title, ...[...rows.slice(0, MAX_ROWS), ...cut].map((row) => `  ${row}`)];
}

function assignments(values: Record<string, string>): string[] {
  return Object.entries(values).map(([name, value]) => `${name} = ${value}`);
}

/** Every coordinate, to 17 digits and rounded outwards. */
function coordinates(box: Box): string[] {
  return Object.entries(box).map(([name, [lo, hi]]) => `${name} ${range([decimalDown(lo), decimalUp(hi)])}`);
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
  const lines = [headline(json), ...facts];

  const pointTitle = status === "refuted" ? "counterexample" : "point";
  if (result.point && Object.keys(result.point).length > 0) {
    const exact = Object.values(json.exactPoint ?? {});
    const short = exact.length > 0 && exact.every((value) => value.length <= 24);
    lines.push(...section(pointTitle, short ? assignments(json.exactPoint ?? {}) : coordinates(result.point)));
  } else if (json.exactPoint && Object.keys(json.exactPoint).length > 0) {
    lines.push(...section(pointTitle, assignments(json.exactPoint)));
  }
  if (json.ray) lines.push(...section("ray", assignments(json.ray)));
  if (json.duals) {
    const binding = assignments(json.duals).filter((row) => !row.endsWith(" = 0"));
    if (binding.length > 0) lines.push(...section("duals, where not 0", binding));
  }
  if (json.conflict) lines.push(...section("these constraints contradict each other", json.conflict));
  if (json.violations) {
    const rows = assignments(json.violations);
    lines.push(...(rows.length > 0 ? section("violations", rows) : ["no violations"]));
  }
  if (result.solutions) {
    const unique = result.solutions.filter((solution) => solution.status === "unique").length;
    const possible = result.solutions.length - unique;
    const title = `${unique} proved solution${unique === 1 ? "" : "s"}, and none outside`;
    const rows = result.solutions.map(({ status, box }) => `${status}: ${coordinates(box).join(", ")}`);
    if (rows.length === 0) lines.push("there is no solution");
    else lines.push(...section(`${title} ${possible > 0 ? "the boxes below" : "them"}`, rows));
  }
  for (const [i, values] of (json.values ?? []).entries()) {
    const rows = Object.entries(values).map(([name, { approximate, lower, upper }]) =>
      lower && upper ? `${name} ${range([lower, upper])}` : `${name} is about ${approximate}`,
    );
    lines.push(...section(`at ${places[i] ?? `point ${i + 1}`}`, rows));
  }
  return lines;
}
