import { SureboundError } from "../../backends/error.ts";
import { didYouMean, quote } from "./suggest.ts";

export const FORMATS = ["sb", "minibex", "mps", "lp", "smtlib", "json"] as const;
/** A text format of problems. `json` is a model of javascript-lp-solver. */
export type Format = (typeof FORMATS)[number];

const EXTENSIONS = new Map<string, Format>([
  ["sb", "sb"],
  ["bch", "minibex"],
  ["mbx", "minibex"],
  ["mps", "mps"],
  ["lp", "lp"],
  ["smt2", "smtlib"],
  ["json", "json"],
]);

/** How `parse` tells the format. */
export interface ParseOptions {
  /** `sb`, `minibex`, `mps`, `lp`, `smtlib` or `json`, or an extension that stands for one, in any case. */
  readonly format?: Format | (string & {});
  /** Without `format`, the extension of this name picks it. Failing that, the text does. */
  readonly fileName?: string;
}

/** The format of decoded `text`: the one asked for, or that of the file's extension, or the one that it looks like. */
export function chooseFormat(text: string, { format, fileName }: ParseOptions = {}): Format {
  if (format !== undefined) return formatNamed(String(format));
  const extension = /\.(\w+?)(\.txt)?(\.gz)?$/i.exec(fileName ?? "")?.[1];
  return EXTENSIONS.get(extension?.toLowerCase() ?? "") ?? formatOfText(text);
}

function formatNamed(name: string): Format {
  const word = name.toLowerCase().replace(/^\./, "");
  const format = FORMATS.find((known) => known === word) ?? EXTENSIONS.get(word);
  if (format !== undefined) return format;
  const advice = didYouMean(word, FORMATS) || `; the formats are ${FORMATS.join(", ")}`;
  throw new SureboundError("usage", `${quote(name)} is not a format${advice}`);
}

/** Each format has its own comments and first words, but that `.sb` and LP files can both open with their goal. */
function formatOfText(text: string): Format {
  const head = text.trimStart().slice(0, 100);
  if (/^[(;]/.test(head)) return "smtlib";
  if (head[0] === "{") return "json";
  if (head[0] === "\\") return "lp";
  if (/^(\*|(name|rows|objsense)\b)/i.test(head)) return "mps";
  if (/^(\/[/*]|(constants|variables|function)\b)/i.test(head)) return "minibex";
  // A `.sb` file that lacks its declarations must not pass for an LP file, whose variables are at least 0 by default.
  return /^(min|max)(imi[sz]e|imum)?\b/i.test(head) && /\send\b/i.test(text.trimEnd().slice(-200)) ? "lp" : "sb";
}
