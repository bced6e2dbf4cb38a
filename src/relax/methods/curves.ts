// The method `mourrain-pavone`, with its patches in the kernel.
import { type Interval, interval } from "../../../backends/interval.ts";
import { addDown, UNIT_ROUNDOFF } from "../../../backends/rounding.ts";
import { checkDegrees } from "../../bernstein/arguments.ts";
import { type PatchKernel, patchKernel, writePlan } from "../../bernstein/kernel.ts";
import { patchSize } from "../../check/bernstein.ts";
import { commonDegrees } from "../../check/bernstein-members.ts";
import type { Ranges } from "../../model/contractor.ts";
import { doubleNumeral } from "../../model/numerals.ts";
import { inVariables, mapCoefficients, type Polynomial } from "../../model/polynomial.ts";
import { clip, preconditioner } from "../curves.ts";
import { checkStored, endsOf, type MethodContractor, type Setting } from "./setting.ts";

/** Equations that are converted in the same degrees, so that they can be combined. One alone stays as it is. */
class Group implements MethodContractor {
  private readonly variables: readonly number[];
  private readonly degrees: readonly number[];
  private readonly size: number;
  private readonly polynomials: Polynomial<Interval>[];
  private readonly members: { readonly plan: number; readonly patch: number }[];
  private readonly places: Record<"box" | "sum" | "scratch" | "lows", number>;

  constructor(
    private readonly kernel: PatchKernel,
    private readonly setting: Setting,
    private readonly indices: readonly number[],
  ) {
    const locals = indices.map((index) => setting.locals[index]);
    const { variables, degrees } = commonDegrees(locals);
    const exact = locals.map((local) => inVariables(local, variables));
    this.variables = variables;
    this.degrees = degrees;
    this.size = patchSize(degrees);
    this.polynomials = exact.map((p) => mapCoefficients(p, (c) => interval.from(c)));
    const room = (count: number) => kernel.allocate(8 * count);
    this.members = exact.map((polynomial) => ({
      plan: writePlan(kernel, { variables, polynomial }, degrees),
      patch: room(this.size),
    }));
    const lows = room(degrees.reduce((count, d) => count + d + 1, 0));
    this.places = {
      box: room(2 * setting.members.variables.length + 2),
      sum: room(this.size),
      scratch: room(this.size),
      lows,
    };
  }

  contract(box: Ranges, log?: string[]): boolean {
    const { kernel, places, indices, variables } = this;
    new Float64Array(kernel.memory.buffer, places.box).set(box);
    const errors: number[] = [];
    const magnitudes: number[] = [];
    for (const { plan, patch } of this.members) {
      const radius = kernel.convert(plan, places.box, patch, places.scratch);
      if (radius === Infinity) return true;
      magnitudes.push(Math.max(-kernel.least(patch, this.size), kernel.lastGreatest()));
      errors.push(radius);
    }
    const ends = endsOf(box);
    const frame = variables.map((i) => ends[i]);
    const sides = [...frame];
    for (const weights of indices.length === 1 ? [[1]] : preconditioner(interval, this.polynomials, frame)) {
      const weighted = (values: number[]) => values.reduce((sum, value, j) => sum + Math.abs(weights[j]) * value, 0);
      if (!(weighted(magnitudes) + weighted(errors) < 1e300)) continue;
      // Each of the m products meets at most m roundings, or underflows. The factor covers those of this formula.
      const radius = 1.001 * (weighted(errors) + weights.length * UNIT_ROUNDOFF * weighted(magnitudes)) + 1e-300;
      const [below, above] = [1, -1].map((sign) => this.curvesBelow(weights, sign, radius));
      const curves = below.map((curve, axis) => [curve, above[axis]]);
      const { rounds, empty } = clip(interval, curves, frame, sides);
      // Equations with the weight 0 are listed too, so that the checker works in the same degrees.
      const parts = indices.map((index, j) => `${index} ${doubleNumeral(weights[j])}`);
      if (rounds > 0) log?.push(`bernstein-clip ${rounds} ${parts.length} ${parts.join(" ")}`);
      if (empty) return false;
    }
    for (const [k, i] of variables.entries()) box.set([sides[k][0].lo, sides[k][1].hi], 2 * i);
    return true;
  }

  /** For each variable of the system, a curve below `sign` times a combination of the patches. */
  private curvesBelow(weights: readonly number[], sign: number, radius: number): Interval[][] {
    const { kernel, places, members, size } = this;
    new Float64Array(kernel.memory.buffer, places.sum, size).fill(0);
    for (const [j, { patch }] of members.entries()) kernel.accumulate(places.sum, patch, sign * weights[j], size);
    kernel.profile(members[0].plan, places.sum, places.lows, places.scratch);
    const lows = new Float64Array(kernel.memory.buffer, places.lows);
    let read = 0;
    return this.degrees
      .filter((_, axis) => this.variables[axis] < this.setting.free)
      .map((d) => Array.from({ length: d + 1 }, () => interval.from(addDown(lows[read++], -radius))));
  }
}

/** The reduction of Mourrain and Pavone by each equation of a system, and then by their combinations. */
export function curveContractor(setting: Setting, precondition: boolean): MethodContractor {
  const { equations, locals } = setting;
  const sets = [...equations.map((index) => [index]), ...(precondition && equations.length > 1 ? [equations] : [])];
  let total = 0;
  for (const indices of sets) {
    const { degrees } = commonDegrees(indices.map((index) => locals[index]));
    checkDegrees(degrees, degrees);
    total += indices.length * patchSize(degrees);
  }
  checkStored(total);
  const kernel = patchKernel();
  const groups = sets.map((indices) => new Group(kernel, setting, indices));
  return { contract: (box, log) => groups.every((group) => group.contract(box, log)) };
}
