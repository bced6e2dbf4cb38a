// SMT-LIB scripts beside z3: the whole process of each, and our solving alone.
import { cases, execute, median, peer, shiftedGeometricMean, surebound, table } from "../support.ts";

const SECONDS = 10;
const ROUNDS = 3;

interface Timing {
  readonly answer: string;
  readonly seconds: number;
  readonly solving: number;
}

/** The median of some runs, or one run if that has no answer. A wrong answer ends the suite. */
function timed(run: () => Timing, expected: unknown, what: string): Timing {
  const runs = [run()];
  const { answer } = runs[0];
  if (answer !== "sat" && answer !== "unsat") return { answer: "unknown", seconds: SECONDS, solving: SECONDS };
  if (answer !== expected) throw new Error(`${what} is ${answer}, not ${expected}`);
  while (runs.length < ROUNDS) runs.push(run());
  return { answer, seconds: median(runs.map((r) => r.seconds)), solving: median(runs.map((r) => r.solving)) };
}

export default async function smtlib(): Promise<void> {
  const z3 = peer("z3");
  const rows = cases("public/smtlib").map(({ name, file, expected }) => {
    const runOurs = (): Timing => {
      const { result, seconds } = surebound(["run", file, "--threads", "1", "--time-limit", `${SECONDS}`]);
      return { answer: result.status, seconds, solving: result.stats.seconds };
    };
    const runTheirs = (program: string): Timing => {
      const { stdout, seconds } = execute(program, [file], { timeout: SECONDS });
      return { answer: stdout.trim(), seconds, solving: NaN };
    };
    const ours = timed(runOurs, expected.status, name);
    return { name, ours, theirs: z3 ? timed(() => runTheirs(z3), expected.status, `by z3, ${name}`) : undefined };
  });
  if (rows.length === 0) return;
  table(
    ["Script", "answer", "solving, s", "process, s", "z3's answer", "z3's process, s", "ours / z3"],
    rows.map(({ name, ours, theirs }) => [
      ...[name, ours.answer, ours.solving, ours.seconds],
      ...[theirs?.answer, theirs?.seconds, theirs && ours.seconds / theirs.seconds],
    ]),
  );
  const sides = { surebound: rows.map(({ ours }) => ours), z3: rows.flatMap(({ theirs }) => theirs ?? []) };
  const mean = (timings: readonly Timing[]): number => shiftedGeometricMean(timings.map(({ seconds }) => seconds));
  table(
    ["Solver", `answered of ${rows.length}`, `shifted geometric mean, s (${SECONDS} for no answer)`, "ratio to z3"],
    Object.entries(sides).map(([name, timings]) => [
      name,
      timings.filter(({ answer }) => answer !== "unknown").length,
      mean(timings),
      mean(timings) / mean(sides.z3),
    ]),
  );
}
