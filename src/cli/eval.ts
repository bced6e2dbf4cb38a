import { SureboundError } from "../../backends/error.ts";
import { decode } from "../formats/text.ts";
import { effortOf } from "../model/call.ts";
import { Clock } from "../model/clock.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { evaluateConstant, loadEvaluation } from "../run/eval.ts";
import { type JsonResult, nearest } from "../run/json.ts";
import { aligned, headline } from "../run/text.ts";
import { type ExitCode, exitCodeOf } from "./exit.ts";
import { type Flags, numberFlag } from "./flags.ts";
import { printJson, printLines, reportError } from "./report.ts";

async function evaluation(text: string, flags: Flags): Promise<JsonResult> {
  const { timeLimit } = effortOf({ timeLimit: numberFlag("--time-limit", flags.timeLimit) });
  const loaded = await loadEvaluation(text);
  const clock = new Clock(timeLimit);
  const { status, reason, lower, upper, exact, approximate, correctDigits, bits } = evaluateConstant(text, {
    ...loaded,
    digits: numberFlag("--digits", flags.digits),
    stopped: () => clock.expired(),
  });
  return {
    ...{ status, reason, lower, upper },
    exact: exact && rationalNumeral(exact),
    approximate: approximate === undefined ? undefined : nearest(approximate),
    correctDigits,
    stats: { seconds: clock.seconds(), bits },
  };
}

/** `surebound eval EXPRESSION` */
export async function evalCommand(expression: string, flags: Flags): Promise<ExitCode> {
  if (/^--[a-z]+-?[a-z]+$/.test(expression)) throw new SureboundError("usage", `unknown option '${expression}'`);
  const text = decode(expression);
  try {
    const json = await evaluation(text, flags);
    const { lower, upper, exact, approximate, correctDigits } = json;
    const right = correctDigits === undefined ? "" : `  (correct digits: ${correctDigits})`;
    if (flags.json) printJson(json);
    else printLines([headline(json), ...aligned({ lower, upper, exact, "in floats": approximate?.concat(right) })]);
    return exitCodeOf(json);
  } catch (error) {
    return reportError(error, flags, { text });
  }
}
