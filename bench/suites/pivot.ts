// The verified pivot beside the same loop in plain JavaScript and beside Boost.Interval; its bounds; its threads.
import { availableParallelism } from "node:os";
import { type PivotKernel, pivotKernel } from "../../backends/kernels/pivot.ts";
import { rational } from "../../backends/rational.ts";
import { solveLp } from "../../src/lp/index.ts";
import { FastSimplex } from "../../src/lp/simplex/fast.ts";
import { FloatTableau } from "../../src/lp/simplex/float.ts";
import { sharedKernel } from "../../src/node/tableau.ts";
import { denseProgram } from "../programs.ts";
import { execute, geometricMean, peer, scratch, table } from "../support.ts";

const SHAPES = [
  [150, 80],
  [100, 200],
  [200, 400],
];
const PAIRS = 5;
const ROUNDOFF = 2 ** -53 * (1 + 2 ** -20);
const INFLATE = 1 + 2 ** -48;
const UNDERFLOW = 1e-150;

/** The kernel's dense pivot on typed arrays, unrolled as it is, with the same radius and the same weight for each row. */
function plainPivot(cells: Float64Array, radius: Float64Array, weight: Float64Array, r: number, q: number): void {
  const width = (cells.length / radius.length) | 0;
  const source = cells.subarray(r * width, (r + 1) * width);
  const pivot = source[q];
  source[q] = -1;
  let length = 0;
  for (let k = 0; k < width; k++) {
    source[k] = -source[k] / pivot;
    length += source[k] * source[k];
  }
  radius[r] = (radius[r] / Math.abs(pivot) + ROUNDOFF * Math.sqrt(length) + UNDERFLOW) * INFLATE;
  const drag = radius[r] + ROUNDOFF * Math.sqrt(length) + UNDERFLOW;
  for (let i = 0; i < radius.length; i++) {
    if (i === r) continue;
    const start = i * width;
    const factor = cells[start + q];
    cells[start + q] = 0;
    let squares = 0;
    for (let k = 0, at = start; k < width; k += 4, at += 4) {
      const a = cells[at] + factor * source[k];
      const b = cells[at + 1] + factor * source[k + 1];
      const c = cells[at + 2] + factor * source[k + 2];
      const d = cells[at + 3] + factor * source[k + 3];
      cells[at] = a;
      cells[at + 1] = b;
      cells[at + 2] = c;
      cells[at + 3] = d;
      squares += a * a + b * b + (c * c + d * d);
    }
    weight[i] = 1 + squares;
    radius[i] = (radius[i] + Math.abs(factor) * drag + ROUNDOFF * Math.sqrt(squares) + UNDERFLOW) * INFLATE;
  }
}

function programFor(rows: number, columns: number) {
  const program = denseProgram(rows, columns);
  for (let k = 0; k < PAIRS; k++) program.coefficients[k * columns + k] = 2;
  return program;
}

/** Nanoseconds for one entry, in the best of several batches. A second pivot in the same place undoes the first. */
function nanoseconds(cells: number, pivot: (k: number) => void): number {
  let best = Infinity;
  for (let batch = 0, end = performance.now() + 400; batch < 10 || performance.now() < end; batch++) {
    const start = performance.now();
    for (let k = 0; k < 2 * PAIRS; k++) pivot(k >> 1);
    best = Math.min(best, (1e6 * (performance.now() - start)) / (2 * PAIRS * cells));
  }
  return best;
}

function kernelTime(kernel: PivotKernel, rows: number, columns: number): number {
  new FloatTableau(kernel).load(programFor(rows, columns));
  return nanoseconds(rows * columns, (k) => kernel.pivot(k, k));
}

function boostProgram(): string | undefined {
  const compiler = peer("g++");
  const program = scratch("pivot");
  const flags = ["-O3", "-march=native", "-frounding-math", "bench/peers/pivot.cpp", "-o", program];
  if (compiler && execute(compiler, flags).code === 0) return program;
  console.log("Boost.Interval is missing, so it is not run.\n");
  return undefined;
}

function compareSpeeds(): void {
  const boost = boostProgram();
  // These come first: once a kernel's memory has grown, V8 checks every typed array for a detached buffer.
  const plainTimes = SHAPES.map(([height, width]) => {
    const { coefficients } = programFor(height, width);
    const [radius, weight] = [new Float64Array(height), new Float64Array(height)];
    return nanoseconds(height * width, (k) => plainPivot(coefficients, radius, weight, k, k));
  });
  const rows = SHAPES.map(([height, width], shape) => {
    const plain = plainTimes[shape];
    const simd = kernelTime(pivotKernel(), height, width);
    const [paper = NaN, cells = NaN] = boost
      ? execute(boost, [`${height}`, `${width}`])
          .stdout.split(" ")
          .map(Number)
      : [];
    return {
      name: `${height} x ${width}`,
      times: [simd, plain, paper, cells],
      ratios: [plain, paper, cells].map((t) => t / simd),
    };
  });
  const peers = ["plain JavaScript", "Boost, interval right sides", "Boost, interval entries"];
  console.log("A verified pivot, in ns for one entry, and how many times as fast the SIMD kernel is.\n");
  table(
    ["tableau", "SIMD", ...peers, ...peers.map((name) => `${name} / SIMD`)],
    [
      ...rows.map(({ name, times, ratios }) => [name, ...times, ...ratios]),
      ["geometric mean", "", "", "", "", ...peers.map((_, k) => geometricMean(rows.map(({ ratios }) => ratios[k])))],
    ],
  );
}

function compareBounds(): void {
  const [height, width] = [150, 80];
  const rows = [1, 2, 3, 4, 5].map((seed) => {
    const { coefficients, cost } = denseProgram(height, width, seed);
    const matrix = Array.from({ length: height }, (_, i) => [...coefficients.subarray(i * width, (i + 1) * width)]);
    const bounds = Array(width).fill({ lower: -10, upper: 10 });
    const columns = [...cost.keys()];
    const simplex = new FastSimplex({ bounds, rows: matrix.map((row) => ({ columns, coefficients: row, upper: 1 })) });
    simplex.setObjective([...cost]);
    simplex.solve();
    const constraints = matrix.map((row) => ({ coefficients: row, upper: 1 }));
    const { exact = rational.zero } = solveLp({ objective: cost, variables: bounds, constraints });
    const gap = rational.div(rational.sub(exact, rational.from(simplex.bound() ?? -1e300)), rational.abs(exact));
    return [seed, simplex.pivots, rational.approximate(gap)];
  });
  console.log(`Random dense programs of ${height} rows and ${width} columns.\n`);
  table(["seed", "pivots", "(exact optimum - proved bound) / optimum"], rows);
}

function compareThreads(): void {
  const threads = availableParallelism();
  if (threads < 2) return;
  const rows = [100, 200, 400, 700, 1000, 2000].map((size) => {
    const alone = kernelTime(pivotKernel(), size, size);
    const { kernel, release } = sharedKernel(threads, { afterMilliseconds: 0 });
    const together = kernelTime(kernel, size, size);
    release();
    return [`${size} x ${size}`, alone, together, alone / together];
  });
  console.log("Rows shared among threads, in ns for one entry.\n");
  table(["tableau", "1 thread", `${threads} threads`, "speed-up"], rows);
}

export default async function pivot(): Promise<void> {
  compareSpeeds();
  compareBounds();
  compareThreads();
}
