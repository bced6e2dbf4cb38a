// What writing and checking a certificate cost, beside the plain run. Every run is a new process on one thread.
import { statSync } from "node:fs";
import { cases, geometricMean, median, scratch, surebound, table } from "../support.ts";

const REPEATS = 5;

export default async function certificates(): Promise<void> {
  const chosen = ["bs", "range", "floudas", "himmelblau", "parrilo"].flatMap((prefix) => cases("cases/bounds", prefix));
  if (chosen.length === 0) return;
  const [plain, zipped] = [scratch("certificate"), scratch("certificate.gz")];
  const measure = (args: string[]): { solving: number; process: number } => {
    const runs = Array.from({ length: REPEATS }, () => surebound([...args, "--threads", "1"]));
    if (runs.some(({ code }) => code !== 0)) throw new Error(`surebound ${args.join(" ")} failed`);
    return {
      solving: median(runs.map(({ result }) => result.stats.seconds)),
      process: median(runs.map(({ seconds }) => seconds)),
    };
  };
  const rows = chosen.map(({ name, file }) => {
    const [run, write, check] = [
      ["run", file],
      ["run", file, "--certificate", plain],
      ["check", file, plain],
    ].map(measure);
    surebound(["run", file, "--threads", "1", "--certificate", zipped]);
    const ratios = [
      write.solving / run.solving,
      write.process / run.process,
      check.solving / run.solving,
      check.process / run.process,
    ];
    return { name, seconds: run.solving, ratios, bytes: [plain, zipped].map((path) => statSync(path).size) };
  });
  const means = [0, 1, 2, 3].map((k) => geometricMean(rows.map(({ ratios }) => ratios[k])));
  table(
    [
      "problem",
      "plain run, s",
      "writing: solving",
      "writing: process",
      "checking: replay",
      "checking: process",
      "bytes",
      "gzipped",
    ],
    [
      ...rows.map(({ name, seconds, ratios, bytes }) => [name, seconds, ...ratios, ...bytes]),
      [
        "geometric mean",
        undefined,
        ...means,
        ...[0, 1].map((k) => Math.round(geometricMean(rows.map(({ bytes }) => bytes[k])))),
      ],
      ["target", undefined, 1.5, 1.5, 20, 20, undefined, undefined],
    ],
  );
}
