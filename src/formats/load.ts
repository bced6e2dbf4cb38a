import type { Problem } from "../model/problem.ts";
import type { Format } from "./detect.ts";

/** The reader of one format, for a program that starts too often to load them all. It takes decoded text. */
export async function loadParser(format: Format): Promise<(text: string) => Problem> {
  switch (format) {
    case "sb":
      return (await import("./sb/parse.ts")).parseSb;
    case "minibex":
      return (await import("./minibex/parse.ts")).parseMinibex;
    case "mps":
      return (await import("./linear/mps.ts")).parseMps;
    case "lp":
      return (await import("./linear/lp.ts")).parseLp;
    case "json":
      return (await import("./linear/lp-solver.ts")).parseLpSolver;
    case "smtlib":
      return (await import("./smtlib/parse.ts")).parseSmtlib;
  }
}
