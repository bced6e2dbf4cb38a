import type { Problem } from "../model/problem.ts";
import { chooseFormat, type Format, type ParseOptions } from "./detect.ts";
import { parseLp } from "./linear/lp.ts";
import { parseLpSolver } from "./linear/lp-solver.ts";
import { parseMps } from "./linear/mps.ts";
import { parseMinibex } from "./minibex/parse.ts";
import { parseSb } from "./sb/parse.ts";
import { parseSmtlib } from "./smtlib/parse.ts";
import { decode } from "./text.ts";

export type { ParseOptions };

const READERS: Record<Format, (text: string) => Problem> = {
  sb: parseSb,
  minibex: parseMinibex,
  mps: parseMps,
  lp: parseLp,
  smtlib: parseSmtlib,
  json: parseLpSolver,
};

/**
 * Reads a problem from text, or from the bytes of a file in UTF-8, UTF-16 or Latin-1. Every literal keeps its exact
 * value. Any input gives a `Problem` or throws a `SureboundError` that names the place and the cause. An
 * SMT-LIB script gives the problem of its first `check-sat`.
 */
export function parse(input: string | Uint8Array, options: ParseOptions = {}): Problem {
  const text = decode(input);
  return READERS[chooseFormat(text, options)](text);
}
