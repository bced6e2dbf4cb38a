// Function equations: error and time for each case beside the published error, and the boundary problems beside SciPy.
import { existsSync, readFileSync } from "node:fs";
import { solveEquations } from "../../src/equations/index.ts";
import { type Case, cases, execute, geometricMean, surebound, table } from "../support.ts";

interface Known {
  readonly at?: readonly { readonly point: Record<string, string>; readonly values: Record<string, string> }[];
  readonly error?: string;
  readonly published?: string;
}

type Values = readonly Record<string, { readonly approximate: string | number }>[];

const PYTHON = "/usr/bin/python3";
const TOLERANCE = 1e-8;
const RUNS = 7;

const short = (x: unknown): string | undefined => (x === undefined ? undefined : Number(x).toExponential(0));
const pointsOf = ({ expected }: Case) => (expected as Known).at ?? [];

/** The largest error at the points whose true values are known. */
function errorOf(item: Case, computed: (point: number, name: string) => number): string | undefined {
  const errors = pointsOf(item).flatMap(({ values }, k) =>
    Object.entries(values).map(([name, truth]) => Math.abs(computed(k, name) - Number(truth))),
  );
  return errors.length === 0 ? undefined : short(Math.max(...errors));
}

function everyCase(suite: string): void {
  const rows = cases(`cases/${suite}`).map((item) => {
    const { error = String(TOLERANCE), published } = item.expected as Known;
    const at = pointsOf(item).flatMap(({ point }) => [
      "--at",
      Object.entries(point)
        .map((pair) => pair.join("="))
        .join(),
    ]);
    const { result, megabytes } = surebound(["run", item.file, "--tolerance", error, ...at], {
      memory: true,
      timeout: 60,
    });
    const { values, errorBound, residualBound } = result as {
      values?: Values;
      errorBound?: string;
      residualBound?: string;
    };
    const found = values && errorOf(item, (k, name) => Number(values[k][name].approximate));
    const figures = [found, short(errorBound), short(residualBound), Number(result.stats.seconds), megabytes];
    return [item.name, result.status, ...figures, published?.split(";")[0]];
  });
  if (rows.length === 0) return;
  console.log(`### The ${suite} cases\n\nEach in a new process, at its own tolerance, with the proof.\n`);
  table(["case", "status", "error", "error bound", "residual bound", "seconds", "MB", "published error"], rows);
}

function besideScipy(): void {
  const items = cases("cases/differential");
  if (items.length === 0) return;
  const points = items.map((item) => [item.name, pointsOf(item).map(({ point }) => Number(Object.values(point)[0]))]);
  const input = JSON.stringify(Object.fromEntries(points));
  const run = existsSync(PYTHON)
    ? execute(PYTHON, ["bench/suites/equations.py", String(TOLERANCE)], { input })
    : undefined;
  if (run?.code !== 0) {
    console.log(`${PYTHON} with SciPy is missing, so solve_bvp is not run.\n`);
    return;
  }
  const theirs: Record<string, { seconds: number; values: number[] } | undefined> = JSON.parse(run.stdout);
  const solved = items.filter(({ name }) => theirs[name]);
  const solve = (item: Case) =>
    solveEquations(readFileSync(item.file, "utf8"), {
      tolerance: TOLERANCE,
      at: pointsOf(item).map(({ point }) => point),
    });
  const rounds = Array.from({ length: RUNS }, () => solved.map(solve));
  const ratios: number[] = [];
  const rows = solved.map((item, n) => {
    const { seconds, values } = theirs[item.name] ?? { seconds: Number.NaN, values: [] };
    const result = rounds[0][n];
    const best = Math.min(...rounds.map((round) => round[n].stats.seconds));
    ratios.push(best / seconds);
    const ours = errorOf(item, (k, name) => result.values?.[k][name].approximate ?? Number.NaN);
    const bound = result.status === "enclosed" ? short(result.errorBound) : result.status;
    return [item.name, ours, bound, 1000 * best, errorOf(item, (k) => values[k]), 1000 * seconds, best / seconds];
  });
  console.log("### Boundary problems beside SciPy's solve_bvp\n");
  console.log(`Both at tolerance ${TOLERANCE}, the best of ${RUNS} runs in one process. Our time includes the proof.`);
  console.log(
    "SciPy proves nothing, and is given each singular problem already rewritten into a form that it takes.\n",
  );
  table(["case", "error", "error bound", "ms", "SciPy error", "SciPy ms", "time ratio"], rows);
  const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  console.log(`Time ratio: geometric mean ${mean}, worst ${worst}; the aim is at most 5.\n`);
}

export default async function equations(): Promise<void> {
  besideScipy();
  for (const suite of ["integral", "differential", "fractional"]) everyCase(suite);
}
