// Two threads beside one, on searches and a check that take more than two seconds.
import { economics, FLAT } from "../problems.ts";
import { scratch, surebound, table } from "../support.ts";

export default async function threads(): Promise<void> {
  const system = scratch("economics.sb", economics(10));
  const small = scratch("economics-9.sb", economics(9));
  const certificate = scratch("certificate");
  surebound(["run", small, "--certificate", certificate]);
  const tasks: [string, string[]][] = [
    ["solve: the economics system in 9 variables", ["run", system]],
    ["minimize: a flat function in 2 variables, to 1e-6", ["run", scratch("flat.sb", FLAT), "--tolerance", "1e-6"]],
    ["check: the economics system in 8 variables", ["check", small, certificate]],
  ];
  const rows = tasks.map(([name, args]) => {
    const [one, two] = ["1", "2"].map((count) => {
      const { result, code } = surebound([...args, "--threads", count]);
      if (code !== 0) throw new Error(`${name} ended ${result.status}`);
      return result.stats.seconds;
    });
    return [name, one, two, one / two];
  });
  table(["task", "one thread, s", "two threads, s", "speed-up; the target is 1.6"], rows);
}
