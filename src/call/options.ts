import type Fraction from "fraction.js";
import type { Real } from "../../backends/arithmetic.ts";
import { SureboundError } from "../../backends/error.ts";
import { refuseUnknownOptions } from "../formats/option-names.ts";
import { type Effort, type EffortOptions, effortOf, exactOption, refuseOption } from "../model/call.ts";
import type { Method } from "../model/work.ts";

export const BACKENDS = ["float", "interval", "rational"] as const;
export const OPTION_NAMES = [
  "tolerance",
  "timeLimit",
  "onProgress",
  "backend",
  "method",
  "certificate",
  "claim",
  "solution",
  "degree",
  "at",
];

/** How to solve. No option makes a reported bound less than rigorous. */
export interface RunOptions extends EffortOptions {
  /** By default, chosen for the problem. `float` ends `approximate`, with no bounds. */
  readonly backend?: (typeof BACKENDS)[number];
  /** `NAME` or `NAME:key=value,...`: one algorithm in place of the automatic choice. */
  readonly method?: string;
  /** Return a certificate that `check` can replay. */
  readonly certificate?: boolean;
  /** Another solver's optimum, to be judged to the tolerance. */
  readonly claim?: Real;
  /** Another solver's point, to be judged likewise. The result gains its exact `violations`. */
  readonly solution?: Readonly<Record<string, Real>>;
  /** Function equations: a fixed degree. */
  readonly degree?: number;
  /** Function equations: the points at which to report the solution. */
  readonly at?: readonly Readonly<Record<string, Real>>[];
}

/** An exact number, or an infinity. */
export type Extended = Fraction | "inf" | "-inf";

/** Options that have been checked. */
export interface Settings extends Effort {
  readonly backend?: RunOptions["backend"];
  readonly method?: Method;
  readonly certify: boolean;
  readonly claim?: Extended;
  readonly solution?: ReadonlyMap<string, Fraction>;
  readonly degree?: number;
  readonly at?: readonly ReadonlyMap<string, Fraction>[];
}

function claimOf(value: Real): Extended {
  const infinite = /^([+-]?)inf(inity)?$/i.exec(typeof value === "object" ? "" : String(value));
  if (infinite) return infinite[1] === "-" ? "-inf" : "inf";
  return exactOption("the claim", value);
}

/** The pairs of `a=1,b=2`. A comma inside round brackets belongs to a name, as in `x(1,2)=0`. */
export function pairsOf(what: string, text: string): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const pair of text.split(/,(?![^(]*\))/)) {
    const [key, value, ...rest] = pair.split("=").map((part) => part.trim());
    if (!key || !value || rest.length > 0) refuseOption(what, "written name=value,name=value", text);
    if (pairs.has(key)) throw new SureboundError("usage", `${key} is given twice in ${what}`);
    pairs.set(key, value);
  }
  return pairs;
}

function methodOf(text: string): Method {
  const parts = typeof text === "string" ? /^([^:]+)(?::(.*))?$/s.exec(text) : null;
  if (!parts) refuseOption("the method", "written NAME or NAME:key=value,...", text);
  const parameters = parts[2] === undefined ? new Map() : pairsOf("the method's parameters", parts[2]);
  return { name: parts[1].trim(), parameters };
}

function pointOf(point: Readonly<Record<string, Real>>): Map<string, Fraction> {
  if (typeof point !== "object" || point === null) refuseOption("a point", "an object such as { x: 0.5 }", point);
  return new Map(Object.entries(point).map(([name, value]) => [name, exactOption(`the value of ${name}`, value)]));
}

/** Checks `options`, and fills in the defaults. `others` names the options that the caller reads itself. */
export function settingsOf(options: RunOptions, others: readonly string[] = []): Settings {
  const effort = effortOf(options);
  refuseUnknownOptions(options, [...OPTION_NAMES, ...others]);
  const { backend, method, certificate, claim, solution, degree, at } = options;
  if (backend !== undefined && !BACKENDS.includes(backend)) refuseOption("the backend", BACKENDS.join(" or "), backend);
  if (degree !== undefined && !(Number.isSafeInteger(degree) && degree >= 0)) {
    refuseOption("the degree", "a whole number, 0 or more", degree);
  }
  if (at !== undefined && !Array.isArray(at)) refuseOption("at", "a list of points", at);
  if (certificate !== undefined && typeof certificate !== "boolean") {
    refuseOption("certificate", "true or false", certificate);
  }
  if (certificate && backend === "float") {
    throw new SureboundError("usage", "the float backend proves nothing, so it has no certificate");
  }
  return {
    ...effort,
    backend,
    method: method === undefined ? undefined : methodOf(method),
    certify: certificate === true,
    claim: claim === undefined ? undefined : claimOf(claim),
    solution: solution === undefined ? undefined : pointOf(solution),
    degree,
    at: at?.map(pointOf),
  };
}
