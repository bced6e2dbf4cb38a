// The whole process on a small problem, beside a Node that does nothing.
import { execute, median, shared, table } from "../support.ts";

const ROUNDS = 31;

export default async function start(): Promise<void> {
  const problem = shared("cases/bounds/bs01-himmelblau.sb") ?? "examples/himmelblau.sb";
  const commands: [string, string[]][] = [
    ["node -e 0", ["-e", "0"]],
    ["surebound --version", ["dist/surebound.js", "--version"]],
    ["a minimum in two variables", ["dist/surebound.js", "run", problem]],
    ["a linear program", ["dist/surebound.js", "run", "examples/blend.mps"]],
    ["eval", ["dist/surebound.js", "eval", "exp(1/3)"]],
  ];
  const milliseconds = (args: string[]): number => {
    const { code, stderr, seconds } = execute(process.execPath, args);
    if (code !== 0) throw new Error(`${args.join(" ")} failed:\n${stderr}`);
    return 1000 * seconds;
  };
  // The commands take turns, so that a slow spell of the machine falls on all of them.
  const rounds = Array.from({ length: ROUNDS }, () => commands.map(([, args]) => milliseconds(args)));
  const medians = commands.map((_, k) => median(rounds.map((round) => round[k])));
  table(
    ["Command", `ms, median of ${ROUNDS}`, "ms over node -e 0", "ratio"],
    commands.map(([name], k) => [name, medians[k], medians[k] - medians[0], medians[k] / medians[0]]),
  );
}
