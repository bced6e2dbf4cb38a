// The public interval operations beside the interval-arithmetic package, and many digits beside mpmath.
import { existsSync } from "node:fs";
import { add, atan, div, exp, log, mul, Interval as PeerInterval, sin } from "interval-arithmetic";
import { type Interval, interval, precise } from "../../backends/index.ts";
import { evaluateConstant } from "../../src/run/eval.ts";
import { execute, median, surebound, table } from "../support.ts";

const COUNT = 1024;
const ROUNDS = 60;

/** Intervals within 5 of `centre`, with ends that fill their mantissas. Around 0, some hold 0. */
function samples(centre: number): Interval[] {
  return Array.from({ length: COUNT }, (_, k) => {
    const lo = centre + 5 * Math.sin(1 + k * k);
    return interval.of(lo, lo + 0.6 * Math.abs(Math.cos(k)));
  });
}

type Job = readonly [operation: (a: never, b: never) => unknown, inputs: readonly unknown[]];

/** All operations share this call site, so none is inlined and every result is really built. */
function sweep([operation, inputs]: Job): void {
  for (let k = 0; k < COUNT; k++) {
    if (!operation(inputs[k] as never, inputs[(k + 7) & (COUNT - 1)] as never)) throw new Error("no result");
  }
}

/** Nanoseconds a call for each job: the best of many short turns, which other processes disturb least. */
function nanoseconds(jobs: readonly Job[]): number[] {
  const best = jobs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    jobs.forEach((job, j) => {
      const sweeps = Math.max(1, Math.round(500 / best[j]));
      const start = performance.now();
      for (let k = 0; k < sweeps; k++) sweep(job);
      best[j] = Math.min(best[j], (1e6 * (performance.now() - start)) / sweeps / COUNT);
    });
  }
  return best;
}

function operations(): void {
  const A = precise(128);
  const third = A.from("1/3");
  // A few operations go first, so that the loop is no longer specialised when anything is measured.
  for (const name of ["neg", "abs", "min", "max", "hull"] as const) nanoseconds([[interval[name], samples(0)]]);
  const theirs = { add, mul, div, exp, log, sin, atan };
  const targets = { add: 15, mul: 15, div: undefined, exp: 2, log: undefined, sin: 2, atan: undefined };
  const rows = Object.entries(targets).map(([key, target]) => {
    const name = key as keyof typeof targets;
    const ours = samples(name === "log" ? 6 : 0);
    const [empty, our, their, long] = nanoseconds([
      [(a: Interval) => a, ours],
      [interval[name], ours],
      [theirs[name], ours.map(({ lo, hi }) => new PeerInterval(lo, hi))],
      [A[name], ours.map(({ lo, hi }) => A.mul(third, A.hull(A.from(3 * lo), A.from(3 * hi))))],
    ]);
    return [name, our, their, their / our, empty, (their - empty) / (our - empty), target, long];
  });
  const times = ["interval, ns", "interval-arithmetic, ns", "Ratio", "Empty loop, ns", "Ratio without the loop"];
  table(["Operation", ...times, "Target", "precise(128), ns"], rows);
}

const PYTHON = "/usr/bin/python3";
const REPEATS = 1000;
const RAMANUJAN = "exp(pi*sqrt(163))";
const mpmath = (repeats: number): string => `
import time
from mpmath import mp, exp, nstr, pi, sqrt
mp.dps = 1003
times = []
for _ in range(${repeats}):
    start = time.perf_counter()
    text = nstr(exp(pi * sqrt(163)), 1002)
    times.append(time.perf_counter() - start)
print(1000 * times[0], 1000 * sorted(times)[len(times) // 2], text)
`;

/** Both sides go from nothing to decimal digits, and keep pi and log 2 after the first call. */
function digits(): void {
  let lower = "";
  const times = Array.from({ length: REPEATS }, () => {
    const start = performance.now();
    lower = evaluateConstant(RAMANUJAN, { digits: 1000 }).lower;
    return performance.now() - start;
  });
  const run = existsSync(PYTHON) ? execute(PYTHON, ["-c", mpmath(REPEATS)]) : undefined;
  if (run?.code !== 0) {
    console.log(`${PYTHON} with mpmath is missing, so it is not run. We take ${median(times).toFixed(2)} ms.\n`);
    return;
  }
  const [first, later, text] = run.stdout.trim().split(" ");
  if (text.slice(0, 1000) !== lower.slice(0, 1000)) throw new Error("mpmath's digits differ from ours");
  const ourCommand =
    1000 * median(Array.from({ length: 9 }, () => surebound(["eval", RAMANUJAN, "--digits", "1000"]).seconds));
  const theirCommand = 1000 * median(Array.from({ length: 9 }, () => execute(PYTHON, ["-c", mpmath(1)]).seconds));
  table(
    ["1,000 digits of exp(pi*sqrt(163))", "surebound, ms", "mpmath, ms", "Ours / theirs", "Target"],
    [
      ["first call", times[0], Number(first), times[0] / Number(first), undefined],
      [`median of ${REPEATS}`, median(times), Number(later), median(times) / Number(later), "at most 2"],
      ["whole process", ourCommand, theirCommand, ourCommand / theirCommand, "at most 2"],
    ],
  );
}

export default async function arithmetic(): Promise<void> {
  digits();
  operations();
}
