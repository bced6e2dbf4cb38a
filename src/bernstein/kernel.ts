import type Fraction from "fraction.js";
import { interval } from "../../backends/interval.ts";
import code from "../../backends/kernels/generated/patch.js";
import { instantiate, type Kernel } from "../../backends/kernels/load.ts";
import { binomials, patchSize, positionOf, stridesOf } from "../check/bernstein.ts";
import { degreesOf, type LocalPolynomial } from "../model/polynomial.ts";

/** The exports of backends/kernels/patch, where each is described. Arrays are passed as addresses. */
export interface PatchKernel extends Kernel {
  allocate(bytes: number): number;
  convert(plan: number, box: number, target: number, scratch: number): number;
  split(plan: number, axis: number, source: number, lower: number, upper: number): void;
  radiusAfterSplit(radius: number, magnitude: number, degree: number): number;
  contract(plan: number, role: number, box: number, patch: number, scratch: number): number;
  exclude(
    plan: number,
    arena: number,
    pitch: number,
    slots: number,
    radius: number,
    level: number,
    budget: number,
    tree: number,
    corner: number,
  ): number;
  profile(plan: number, patch: number, lows: number, scratch: number): void;
  accumulate(target: number, source: number, weight: number, count: number): void;
  least(array: number, count: number): number;
  lastGreatest(): number;
  lastFrame(index: number): number;
  lastRadius(): number;
  lastSteps(): number;
  lastCornered(): number;
}

/** The roles that `contract` takes beside the place of an objective's range. */
export const INEQUALITY = -1;
export const EQUALITY = -2;

/** The bits of what `contract` returns. */
export const NARROWED = 1;
export const EMPTY = 2;
export const NOISY = 4;
export const UNDECIDED = 8;

/** How many steps `exclude` may write beyond its budget. */
export const MAX_DEPTH = 160;

/** A kernel with a memory of its own. */
export function patchKernel(simd = true): PatchKernel {
  return instantiate<PatchKernel>(code, {}, simd);
}

/** x / divisor within 4 units of rounding, or 2^-1074 where it underflows. It is infinite if it is too large. */
function quotient(x: Fraction, divisor: bigint): number {
  const numerator = Number(x.s * x.n);
  const denominator = Number(x.d * divisor);
  if (Number.isFinite(numerator) && Number.isFinite(denominator)) return numerator / denominator;
  const { lo, hi } = interval.from(x.div(divisor));
  return x.s < 0n ? lo : hi;
}

/** Writes a polynomial's plan into the kernel's memory, and returns its address. `degrees` pass `fitsPatch`, and none is 0. */
export function writePlan(
  kernel: PatchKernel,
  { variables, polynomial }: LocalPolynomial,
  degrees = degreesOf(polynomial),
): number {
  const strides = stridesOf(degrees);
  const size = patchSize(degrees);
  const plan = kernel.allocate(24 + 12 * degrees.length);
  const scaled = kernel.allocate(16 * size);
  const numbers = new Float64Array(kernel.memory.buffer, scaled, 2 * size).fill(0);
  const rows = degrees.map(binomials);
  let mass = 0;
  for (const { exponents, coefficient } of polynomial.terms) {
    const position = positionOf(exponents, strides);
    const divisor = exponents.reduce((product, e, i) => product * rows[i][e], 1n);
    numbers[position] = quotient(coefficient, divisor);
    numbers[size + position] = Math.abs(quotient(coefficient, 1n));
    mass += numbers[size + position];
  }
  const axes = degrees.flatMap((degree, i) => [variables[i], degree, strides[i]]);
  new Int32Array(kernel.memory.buffer, plan).set([degrees.length, size, scaled, scaled + 8 * size, 0, 0, ...axes]);
  new Float64Array(kernel.memory.buffer, plan + 16, 1)[0] = mass;
  return plan;
}
