import { SureboundError } from "../../../backends/error.ts";
import { type Interval, interval } from "../../../backends/interval.ts";
import { precise } from "../../../backends/precise.ts";
import { nextDown, nextUp } from "../../../backends/rounding.ts";
import { checkDegrees, expansionLimit } from "../../bernstein/arguments.ts";
import { type Box, patchSize } from "../../check/bernstein.ts";
import { Members } from "../../check/bernstein-members.ts";
import type { Contractor, Ranges } from "../../model/contractor.ts";
import { hasPolynomialShape } from "../../model/lift.ts";
import { doubleNumeral } from "../../model/numerals.ts";
import {
  degreesOf,
  inVariables,
  type LocalPolynomial,
  mapCoefficients,
  type Polynomial,
} from "../../model/polynomial.ts";
import type { System } from "../../model/system.ts";
import { Tensor } from "../tensor.ts";

/** A contractor of a named method. What it offers beside the contraction is only a hint to the search. */
export interface MethodContractor extends Contractor {
  /** After a call: a point of the box that may be a good one. */
  readonly candidate?: Float64Array;
  /** The method includes the monotonicity test, which is left to the search. */
  readonly monotonicity?: boolean;
  /** After a call: rounding errors hid the shape of some polynomial. */
  readonly noisy?: boolean;
}

/** The most coefficients that one contractor keeps in its kernel, for all its patches together. */
const MAX_STORED = 1 << 23;

export function checkStored(count: number): void {
  if (count > MAX_STORED)
    throw new SureboundError("limit", `the method would need more than ${MAX_STORED} coefficients`);
}

/** The polynomials of a system. Boxes here have a side for each irrational constant too, which is never narrowed. */
export class Setting {
  readonly members: Members;
  readonly locals: readonly LocalPolynomial[];
  /** The number of the system's own variables. */
  readonly free: number;
  private readonly constants: readonly number[];

  constructor(
    system: System,
    method: string,
    /** Whether to return at once, with whatever is proved. */
    readonly stopped: () => boolean,
  ) {
    const refuse = (need: string) => new SureboundError("unsupported", `the method ${method} needs ${need}`);
    this.members = new Members(system);
    this.free = system.variables.length;
    const unbounded = system.variables.find(({ lower, upper }) => lower === undefined || upper === undefined);
    if (unbounded) throw refuse(`a finite interval for every variable, and ${JSON.stringify(unbounded.name)} has none`);
    this.locals = Array.from({ length: this.members.count }, (_, index) => {
      const local = this.members.polynomial(index);
      if (local) return local;
      const { nodes, roots } = this.members.lifted;
      if (hasPolynomialShape(nodes, roots[index])) throw expansionLimit(this.nameOf(index));
      throw refuse(`polynomials, and ${this.nameOf(index)} is not one`);
    });
    // A step beyond the checker's own enclosure, so that its box always lies within ours.
    const A = precise(96);
    this.constants = this.members.constants(A).flatMap((value) => {
      const { lo, hi } = A.bounds(value);
      if (!Number.isFinite(nextUp(hi) - nextDown(lo)))
        throw refuse("constants that are defined and within the range of doubles");
      return [nextDown(lo), nextUp(hi)];
    });
  }

  /** The equations in which some variable of the system occurs. */
  get equations(): number[] {
    return [...this.locals.keys()].filter((j) => this.members.isEquality(j) && this.locals[j].variables[0] < this.free);
  }

  nameOf(index: number): string {
    return index === this.members.objective ? "the objective or claim" : `constraint ${index + 1}`;
  }

  /** A member in intervals, and in all the variables. */
  enclosed(index: number): Polynomial<Interval> {
    return mapCoefficients(inVariables(this.locals[index], this.members.variables), (c) => interval.from(c));
  }

  /** The contractor of the tensor forms of the members that `wanted` picks. */
  tensor(subdivide: boolean, wanted: (index: number) => boolean = () => true): MethodContractor {
    const chosen = new Map([...this.locals.entries()].filter(([index]) => wanted(index)));
    const shapes = [...chosen.values()].map((local) => degreesOf(local.polynomial));
    for (const degrees of shapes) checkDegrees(degrees, degrees);
    checkStored(shapes.reduce((sum, degrees) => sum + patchSize(degrees), 0));
    return new Tensor(this.members.system, chosen, { subdivide }, this.constants.length / 2);
  }

  /** `inner` on the search's boxes. A box with an infinite side is left as it is. */
  adapt(inner: MethodContractor, monotonicity: boolean): MethodContractor {
    const own = 2 * this.free;
    const wider = new Float64Array(own + this.constants.length + 2);
    wider.set(this.constants, own);
    const { stopped } = this;
    const outer = {
      monotonicity,
      candidate: undefined as Float64Array | undefined,
      noisy: false,
      contract(box: Ranges, log?: string[]): boolean {
        outer.candidate = undefined;
        outer.noisy = false;
        if (stopped() || !box.subarray(0, own).every(Number.isFinite)) return true;
        wider.set(box.subarray(0, own));
        wider.set(box.subarray(own), wider.length - 2);
        const alive = inner.contract(wider, log);
        const within = (x: number, i: number) => Math.min(Math.max(x || 0, wider[2 * i]), wider[2 * i + 1]);
        outer.candidate = inner.candidate?.subarray(0, own / 2).map(within);
        outer.noisy = inner.noisy ?? false;
        if (!alive) return false;
        box.set(wider.subarray(0, own));
        box.set(wider.subarray(-2), own);
        return true;
      },
    };
    return outer;
  }
}

const point = (x: number): Interval => interval.from(x);

/** The ends of each variable of a bounded box. */
export function endsOf(box: Ranges): Box<Interval> {
  return Array.from({ length: box.length / 2 - 1 }, (_, i) => [point(box[2 * i]), point(box[2 * i + 1])]);
}

/** The same, as a certificate writes them. */
export function frameText(box: Ranges): string[] {
  return Array.from(box.subarray(0, -2), doubleNumeral);
}

/** Every side of a box, the objective's range too. */
export function sidesOf(box: Ranges): Interval[] {
  return Array.from({ length: box.length / 2 }, (_, i) => interval.of(box[2 * i], box[2 * i + 1]));
}

/** Copies `sides` to the first `free` variables of `box` and to its objective, and says what came of it. */
export function narrowTo(box: Ranges, sides: readonly Interval[], free: number): "empty" | "narrowed" | "same" {
  if (sides.some((side) => interval.isEmpty(side))) return "empty";
  let outcome: "narrowed" | "same" = "same";
  for (const [i, { lo, hi }] of sides.entries()) {
    if ((i >= free && i < sides.length - 1) || (lo <= box[2 * i] && hi >= box[2 * i + 1])) continue;
    box[2 * i] = Math.max(lo, box[2 * i]);
    box[2 * i + 1] = Math.min(hi, box[2 * i + 1]);
    outcome = "narrowed";
  }
  return outcome;
}
