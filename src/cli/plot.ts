import { basename } from "node:path";
import type { Problem } from "../model/problem.ts";
import { demandWritable, writeWhole } from "../node/output.ts";
import { type NodeRunOptions, type Report, runAndReport } from "../node/run.ts";
import { Picture } from "../plot/picture.ts";

/** A run whose picture can then be written to `out`. Drawing comes apart, so that a failure there loses no result. */
export async function runForPlot(
  problem: Problem,
  options: NodeRunOptions,
  path: string,
  out: string,
): Promise<Report & { draw(): Promise<undefined> }> {
  demandWritable(out);
  const picture = new Picture(problem);
  const report = await runAndReport(problem, { ...options, at: picture.at(options.at) }, (now) => picture.record(now));
  const draw = async (): Promise<undefined> => {
    const { svgOf } = await import("../plot/svg.ts");
    await writeWhole(out, [svgOf(picture.figure(path === "-" ? "stdin" : basename(path), report.result))]);
  };
  return { ...report, result: picture.asAsked(report.result), draw };
}
