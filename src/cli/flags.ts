import { SureboundError } from "../../backends/error.ts";
import { pairsOf } from "../call/options.ts";
import type { NodeRunOptions } from "../node/run.ts";

/** The options of all commands, as they were typed. */
export interface Flags {
  readonly json?: boolean;
  readonly tolerance?: string;
  readonly timeLimit?: string;
  readonly threads?: string;
  readonly queue?: string;
  readonly backend?: NodeRunOptions["backend"];
  readonly method?: string;
  readonly certificate?: string;
  readonly resume?: string;
  readonly claim?: string;
  readonly solution?: string;
  readonly degree?: string;
  readonly at?: readonly string[];
  readonly digits?: string;
  readonly format?: string;
  readonly plot?: string;
}

/** The value of a flag that counts or measures. What takes the number checks its range. */
export function numberFlag(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^inf(inity)?$/i.test(text)) return Infinity;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new SureboundError("usage", `${flag} takes a number, not ${JSON.stringify(text)}`);
}

export function runOptionsOf(flags: Flags): NodeRunOptions {
  const { tolerance, queue, backend, method, certificate, resume, claim } = flags;
  return {
    ...{ tolerance, queue, backend, method, certificate, resume, claim },
    timeLimit: numberFlag("--time-limit", flags.timeLimit),
    threads: numberFlag("--threads", flags.threads),
    degree: numberFlag("--degree", flags.degree),
    at: flags.at?.map((point) => Object.fromEntries(pairsOf("--at", point))),
  };
}
