import type Fraction from "fraction.js";
import type { ExactBox } from "../check/region/index.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";

export interface RegionRequest {
  /** A box that holds every point of the system. */
  readonly within: readonly (readonly [number, number])[];
  /** Where a search is stuck. Without it, all of `within` is tried. */
  readonly near?: readonly number[];
  /** 0 allows milliseconds, 1 tenths of a second, 2 seconds. Work is counted, not timed. */
  readonly effort: number;
}

export type Region =
  | { readonly status: "empty"; readonly box: ExactBox; readonly proof: Proof }
  | { readonly status: "point"; readonly point: Fraction[] };

/** A box in which `system` has no point, or an exact point of it; undefined if neither is found. */
export function* excludeRegion(_system: System, _request: RegionRequest, _context: Context): Work<Region | undefined> {
  yield {};
  return undefined;
}
