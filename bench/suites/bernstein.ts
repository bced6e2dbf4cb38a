// The patch kernel beside the same loops in plain JavaScript, and beside the generic code over intervals. Then the
// named methods beside each other.
import { interval } from "../../backends/interval.ts";
import { rational } from "../../backends/rational.ts";
import { subdivideForm } from "../../src/bernstein/form.ts";
import { patchKernel, writePlan } from "../../src/bernstein/kernel.ts";
import { bernsteinCoefficients, indexAt, patchSize, stridesOf } from "../../src/check/bernstein.ts";
import { mapCoefficients } from "../../src/model/polynomial.ts";
import { cases, geometricMean, shiftedGeometricMean, surebound, table } from "../support.ts";

const SHAPES = [
  [4, 4, 4],
  [4, 4, 4, 4],
  [2, 2, 2, 2, 2, 2],
  [3, 3, 3, 3, 3],
  [6, 6, 6],
];

/** Nanoseconds for one call: the best of several batches, which is the one least disturbed. */
function nanoseconds(call: () => unknown): number {
  let best = Infinity;
  for (let count = 1, batches = 0; batches < 20; ) {
    const start = performance.now();
    for (let k = 0; k < count; k++) call();
    const elapsed = performance.now() - start;
    if (elapsed < 2) count *= 2;
    else batches++;
    if (batches > 0) best = Math.min(best, (1e6 * elapsed) / count);
  }
  return best;
}

const row = new Float64Array(256);

/** The kernel's loop on typed arrays: de Casteljau's algorithm at 1/2, with its last five rows in local variables. */
function plainSplit(source: Float64Array, lower: Float64Array, upper: Float64Array, d: number, stride: number): void {
  for (let block = 0; block < source.length; block += stride * (d + 1)) {
    for (let first = block; first < block + stride; first++) {
      const last = first + d * stride;
      let top = d;
      if (d > 4) {
        for (let k = 0; k <= d; k++) row[k] = source[first + k * stride];
        for (; top > 4; top--) {
          lower[last - top * stride] = row[0];
          upper[first + top * stride] = row[top];
          for (let k = 0; k < top; k++) row[k] = (row[k] + row[k + 1]) * 0.5;
        }
      }
      const from = d > 4 ? row : source;
      const start = d > 4 ? 0 : first;
      const gap = d > 4 ? 1 : stride;
      let c0 = from[start];
      let c1 = from[start + gap];
      let c2 = from[start + 2 * gap];
      if (top > 2) {
        let c3 = from[start + 3 * gap];
        if (top > 3) {
          const c4 = from[start + 4 * gap];
          lower[last - 4 * stride] = c0;
          upper[first + 4 * stride] = c4;
          c0 = (c0 + c1) * 0.5;
          c1 = (c1 + c2) * 0.5;
          c2 = (c2 + c3) * 0.5;
          c3 = (c3 + c4) * 0.5;
        }
        lower[last - 3 * stride] = c0;
        upper[first + 3 * stride] = c3;
        c0 = (c0 + c1) * 0.5;
        c1 = (c1 + c2) * 0.5;
        c2 = (c2 + c3) * 0.5;
      }
      lower[last - 2 * stride] = c0;
      upper[first + 2 * stride] = c2;
      c0 = (c0 + c1) * 0.5;
      c1 = (c1 + c2) * 0.5;
      lower[last - stride] = c0;
      upper[first + stride] = c1;
      lower[last] = upper[first] = (c0 + c1) * 0.5;
    }
  }
}

function measure(degrees: readonly number[]) {
  const size = patchSize(degrees);
  const axes = [...degrees.keys()];
  const terms = Array.from({ length: size }, (_, j) => ({
    exponents: indexAt(j, degrees),
    coefficient: rational.from(`${((j * 37) % 19) - 9 || 1}/7`),
  }));
  const polynomial = { variableCount: degrees.length, terms };
  const kernel = patchKernel();
  const plan = writePlan(kernel, { variables: axes, polynomial });
  const [box, ...patches] = [2 * degrees.length, size, size, size].map((count) => kernel.allocate(8 * count));
  const view = (address: number, count = size) => new Float64Array(kernel.memory.buffer, address, count);
  view(box, 2 * degrees.length).set(axes.flatMap(() => [0.3, 1.1]));
  const convert = nanoseconds(() => kernel.convert(plan, box, patches[0], patches[1]));

  const [source, lower, upper] = patches.map((address) => view(address).slice());
  const strides = stridesOf(degrees);
  const overAxes = (split: (axis: number) => unknown) =>
    nanoseconds(() => {
      for (let axis = 0; axis < axes.length; axis++) split(axis);
    }) /
    (size * axes.length);
  const simd = overAxes((axis) => kernel.split(plan, axis, patches[0], patches[1], patches[2]));
  const plain = overAxes((axis) => plainSplit(source, lower, upper, degrees[axis], strides[axis]));
  const agree = [lower, upper].every((half, k) => view(patches[k + 1]).every((value, j) => value === half[j]));
  if (!agree) throw new Error("the kernel and the plain loop disagree");

  const enclosed = mapCoefficients(polynomial, (c) => interval.from(c));
  const sides = axes.map(() => [interval.from(0.3), interval.from(1.1)] as const);
  const form = { ...bernsteinCoefficients(interval, enclosed, sides), box: sides };
  const generic = overAxes((axis) => subdivideForm(interval, form, axis));
  const genericConvert = nanoseconds(() => bernsteinCoefficients(interval, enclosed, sides));
  return { name: degrees.join(", "), size, simd, plain, generic, convert, genericConvert };
}

const METHODS = [
  "tensor",
  "polytope",
  "mourrain-pavone",
  "rlt",
  "bernstein:relaxation=0",
  "bernstein",
  "bernstein:relaxation=2",
  "hull-pruning",
];
const METHOD_SECONDS = 2;

/** The named methods beside the automatic choice, on the first sixteen problems of Ben Sassi and Sankaranarayanan. */
function compareMethods(): void {
  const problems = cases("cases/bounds", "bs").slice(0, 16);
  if (problems.length === 0) return;
  const rows = [undefined, ...METHODS].map((method) => {
    const options = ["--threads", "1", "--time-limit", `${METHOD_SECONDS}`, ...(method ? ["--method", method] : [])];
    const results = problems.map(({ file }) => surebound(["run", file, ...options]).result);
    return {
      name: method ?? "automatic",
      solved: results.filter((result) => result.status === "optimal").length,
      seconds: shiftedGeometricMean(results.map((result) => Number(result.stats.seconds))),
      boxes: shiftedGeometricMean(
        results.map((result) => Number(result.stats.boxes ?? 0)),
        1,
      ),
    };
  });
  console.log(
    `The methods on ${problems.length} polynomial minima, ${METHOD_SECONDS} s each, in shifted geometric means:\n`,
  );
  table(
    ["method", "solved", "boxes", "seconds", "ratio"],
    rows.map(({ name, solved, boxes, seconds }) => [name, solved, boxes, seconds, seconds / rows[0].seconds]),
  );
}

export default async function bernstein(): Promise<void> {
  const results = SHAPES.map(measure);
  console.log("Subdivision, in nanoseconds a coefficient, averaged over the axes:\n");
  table(
    ["degrees", "SIMD", "plain JavaScript", "ratio", "generic, on intervals"],
    results.map(({ name, simd, plain, generic }) => [name, simd, plain, plain / simd, generic]),
  );
  const ratio = geometricMean(results.map(({ simd, plain }) => plain / simd));
  console.log(`SIMD subdivision is ${ratio.toFixed(1)} times as fast as plain JavaScript (target: 2.5).\n`);
  console.log("Conversion on a box with its proved radius, in microseconds:\n");
  table(
    ["degrees", "coefficients", "SIMD", "generic, on intervals", "ratio"],
    results.map((r) => [r.name, r.size, r.convert / 1000, r.genericConvert / 1000, r.genericConvert / r.convert]),
  );
  compareMethods();
}
