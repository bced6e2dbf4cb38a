import type Fraction from "fraction.js";
import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { rational } from "../../backends/rational.ts";
import type { Method, Progress } from "../model/work.ts";

export const BACKENDS = ["float", "interval", "rational"] as const;
export const DEFAULT_TOLERANCE = 1e-8;

/** What is proved so far, after `seconds` of solving and `boxes` boxes. */
export interface RunProgress extends Progress {
  readonly seconds: number;
  readonly boxes?: number;
}

/** How to solve. No option makes a reported bound less than rigorous. */
export interface RunOptions {
  /** Stop at `upper - lower <= tolerance * max(1, abs(value))`. The default is 1e-8; 0 asks for an LP's exact optimum. */
  readonly tolerance?: Real;
  /** Seconds. Then the status is `unknown`, with the bounds proved so far. */
  readonly timeLimit?: number;
  /** Called about ten times a second. */
  readonly onProgress?: (progress: RunProgress) => void;
  /** By default, chosen for the problem. `float` ends `approximate`, with no bounds. */
  readonly backend?: (typeof BACKENDS)[number];
  /** `NAME` or `NAME:key=value,...`: one algorithm in place of the automatic choice. */
  readonly method?: string;
  /** Return a certificate that `check` can replay. */
  readonly certificate?: boolean;
  /** Another solver's optimum, to be judged to the tolerance. */
  readonly claim?: Real;
  /** Function equations: a fixed degree. */
  readonly degree?: number;
  /** Function equations: the points at which to report the solution. */
  readonly at?: readonly Readonly<Record<string, Real>>[];
}

/** An exact number, or an infinity. */
export type Extended = Fraction | "inf" | "-inf";

/** Options that have been checked. */
export interface Settings {
  readonly tolerance: number;
  readonly timeLimit: number;
  readonly onProgress?: RunOptions["onProgress"];
  readonly backend?: RunOptions["backend"];
  readonly method?: Method;
  readonly certify: boolean;
  readonly claim?: Extended;
  readonly degree?: number;
  readonly at?: readonly ReadonlyMap<string, Fraction>[];
}

function refuse(what: string, expected: string, value: unknown): never {
  const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new SureboundError("usage", `${what} must be ${expected}, not ${shown.slice(0, 60)}`);
}

function exactNumber(what: string, value: Real): Fraction {
  try {
    return rational.from(value);
  } catch (error) {
    if (error instanceof SureboundError && error.code === "limit") throw error;
    return refuse(what, "a finite number", value);
  }
}

function toleranceOf(value: Real): number {
  const exact = exactNumber("the tolerance", value);
  if (exact.s < 0n) refuse("the tolerance", "0 or more", value);
  return rational.approximate(exact);
}

function claimOf(value: Real): Extended {
  const infinite = /^([+-]?)inf(inity)?$/i.exec(typeof value === "object" ? "" : String(value));
  if (infinite) return infinite[1] === "-" ? "-inf" : "inf";
  return exactNumber("the claim", value);
}

/** The pairs of `a=1,b=2`. A comma inside round brackets belongs to a name, as in `x(1,2)=0`. */
export function pairsOf(what: string, text: string): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const pair of text.split(/,(?![^(]*\))/)) {
    const [key, value, ...rest] = pair.split("=").map((part) => part.trim());
    if (!key || !value || rest.length > 0) refuse(what, "written name=value,name=value", text);
    if (pairs.has(key)) throw new SureboundError("usage", `${key} is given twice in ${what}`);
    pairs.set(key, value);
  }
  return pairs;
}

function methodOf(text: string): Method {
  const parts = typeof text === "string" ? /^([^:]+)(?::(.*))?$/s.exec(text) : null;
  if (!parts) refuse("the method", "written NAME or NAME:key=value,...", text);
  const parameters = parts[2] === undefined ? new Map() : pairsOf("the method's parameters", parts[2]);
  return { name: parts[1].trim(), parameters };
}

function pointOf(point: Readonly<Record<string, Real>>): Map<string, Fraction> {
  return new Map(Object.entries(point).map(([name, value]) => [name, exactNumber(`the value of ${name}`, value)]));
}

/** Checks `options`, and fills in the defaults. */
export function settingsOf(options: RunOptions): Settings {
  const { tolerance, timeLimit = Infinity, onProgress, backend, method, certificate, claim, degree, at } = options;
  if (typeof timeLimit !== "number" || !(timeLimit >= 0)) refuse("the time limit", "0 or more seconds", timeLimit);
  if (onProgress !== undefined && typeof onProgress !== "function") refuse("onProgress", "a function", onProgress);
  if (backend !== undefined && !BACKENDS.includes(backend)) refuse("the backend", BACKENDS.join(" or "), backend);
  if (degree !== undefined && !(Number.isSafeInteger(degree) && degree >= 0)) {
    refuse("the degree", "a whole number, 0 or more", degree);
  }
  if (at !== undefined && !Array.isArray(at)) refuse("at", "a list of points", at);
  if (certificate !== undefined && typeof certificate !== "boolean") {
    refuse("certificate", "true or false", certificate);
  }
  if (certificate && backend === "float") {
    throw new SureboundError("usage", "the float backend proves nothing, so it has no certificate");
  }
  return {
    tolerance: tolerance === undefined ? DEFAULT_TOLERANCE : toleranceOf(tolerance),
    timeLimit,
    onProgress,
    backend,
    method: method === undefined ? undefined : methodOf(method),
    certify: certificate === true,
    claim: claim === undefined ? undefined : claimOf(claim),
    degree,
    at: at?.map(pointOf),
  };
}
