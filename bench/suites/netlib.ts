// Exact solves of the Netlib programs beside QSopt_ex, which is exact too, and HiGHS, which is not; and growth.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Highs } from "highs";
import { parse } from "../../src/formats/parse.ts";
import { solveLinear } from "../../src/lp/goal.ts";
import { linearModel } from "../../src/model/linear-model.ts";
import { finish } from "../../src/model/work.ts";
import { coveringMps } from "../programs.ts";
import { cases, execute, peer, scratch, shiftedGeometricMean, sum, surebound, table } from "../support.ts";

/** The quickest of three tries, or the only one if it is long. */
function quickest<T extends { seconds: number }>(measure: () => T): T {
  const first = measure();
  return first.seconds > 1 ? first : [first, measure(), measure()].reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

function timed(call: () => unknown): number {
  return quickest(() => {
    const start = performance.now();
    call();
    return { seconds: (performance.now() - start) / 1000 };
  }).seconds;
}

function ours(file: string, ...options: string[]) {
  const run = quickest(() => surebound(["run", file, "--tolerance", "0", ...options], { memory: true }));
  if (run.result.exact === undefined) throw new Error(`${file} was not solved exactly: ${run.result.reason}`);
  return { ...run, solving: run.result.stats.seconds };
}

/** QSopt_ex reads neither gzip nor names with spaces, so those of the fixed columns get underscores. */
function forQsopt(text: string): string {
  const joined = (name: string) =>
    name
      .trimEnd()
      .replace(/(?<=\S.*) /g, "_")
      .padEnd(name.length);
  const rename = (line: string) =>
    [4, 14, 39].reduce((cut, at) => cut.slice(0, at) + joined(cut.slice(at, at + 8)) + cut.slice(at + 8), line);
  return text.replace(/^ .*/gm, rename);
}

function qsopt(program: string | undefined, file: string) {
  if (!program) return { seconds: NaN, megabytes: NaN };
  const run = quickest(() => execute(program, [file], { memory: true, timeout: 120 }));
  return run.timedOut || /Problem Solved Exactly/.test(run.stdout + run.stderr)
    ? run
    : { seconds: NaN, megabytes: NaN };
}

function highsSeconds(highs: Highs, data: string): number {
  return highs.withModel({ format: "mps", data }, (model) => {
    model.options.set({ output_flag: false });
    return timed(() => {
      model.clearSolver();
      model.run();
    });
  });
}

function compareNetlib(esolver: string | undefined, highs: Highs): void {
  const distinct = cases("public/netlib").filter(({ name }) => !name.endsWith("-exact"));
  if (distinct.length === 0) return;
  const rows = distinct.map(({ name, file }) => {
    const text = gunzipSync(readFileSync(file)).toString("latin1").replaceAll("\r", "");
    const problem = parse(text, { format: "mps" });
    const { rows: constraints, columnCount } = linearModel(problem);
    const counts: Record<string, number> = {};
    const warm = timed(() =>
      finish(solveLinear(problem, { tolerance: 0, certify: false, counts, stopped: () => undefined })),
    );
    const { solving, seconds, megabytes } = ours(file);
    const plain = forQsopt(text);
    const times = [
      solving,
      seconds,
      qsopt(esolver, scratch("model.mps", plain)).seconds,
      warm,
      highsSeconds(highs, plain),
    ];
    return { name, size: [constraints.length, columnCount], times, megabytes };
  });
  const columns = rows[0].times.map((_, k) => rows.map(({ times }) => times[k]));
  const [totals, means] = [columns.map(sum), columns.map((times) => shiftedGeometricMean(times))];
  console.log("Seconds. Our solving and our process are cold; the last two are warm, with our tableau alone.\n");
  table(
    ["program", "size", "our solving", "our process", "QSopt_ex process", "ours, warm", "HiGHS, warm", "our MB"],
    [
      ...rows.map(({ name, size, times, megabytes }) => [name, size.join(" x "), ...times, megabytes]),
      ["total", "", ...totals, ""],
      ["shifted geometric mean", "", ...means, ""],
    ],
  );
  const ratio = (name: string, a: number, b: number) => [name, totals[a] / totals[b], means[a] / means[b]];
  table(
    ["ratio", "total", "shifted geometric mean"],
    [
      ratio("our solving / QSopt_ex", 0, 2),
      ratio("our process / QSopt_ex", 1, 2),
      ratio("the cost of rigour: ours / HiGHS", 3, 4),
    ],
  );
  const largest = rows.reduce((a, b) => (b.size[0] * b.size[1] > a.size[0] * a.size[1] ? b : a));
  console.log(`Peak memory: ${Math.max(...rows.map(({ megabytes }) => megabytes)).toFixed(0)} MB.`);
  console.log(`Our tableau solves all of them alone. The largest is ${largest.name}, ${largest.size.join(" x ")}.\n`);
}

function compareGrowth(esolver: string | undefined, highs: Highs): void {
  const shapes = [100, 1000].flatMap((rows) => [
    { kind: "sparse", rows, columns: 2 * rows, entries: 5 },
    { kind: "dense", rows, columns: rows / 2, entries: rows / 2 },
  ]);
  const rows = shapes.map(({ kind, rows: height, columns, entries }) => {
    const text = coveringMps(height, columns, entries);
    const file = scratch("growth.mps", text);
    const [own, exact] = [ours(file), qsopt(esolver, file)];
    const times = [own.solving, own.seconds, exact.seconds, highsSeconds(highs, text)];
    return [`${kind}, ${height} x ${columns}`, ...times, own.megabytes, exact.megabytes];
  });
  console.log("Growth: exact solves of random covering programs, in seconds.\n");
  table(["program", "our solving", "our process", "QSopt_ex process", "HiGHS, warm", "our MB", "QSopt_ex MB"], rows);
}

export default async function netlib(): Promise<void> {
  const esolver = peer("esolver");
  const highs = await ((await import("highs")).default as unknown as () => Promise<Highs>)();
  compareNetlib(esolver, highs);
  compareGrowth(esolver, highs);
}
