// Points that other solvers wrote: `name value` lines, and the solution files of HiGHS and GLPK.
import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../backends/error.ts";
import { parseLiteral } from "../../backends/literal.ts";
import { rational } from "../../backends/rational.ts";
import { isLinear } from "../model/linear.ts";
import type { Problem } from "../model/problem.ts";
import { SWITCH_SUFFIX } from "./linear/draft.ts";
import { notANumber, readNumeral } from "./numeral.ts";
import { plainSigns } from "./signs.ts";
import { didYouMean, quote } from "./suggest.ts";

/** A variable's name and its value as they are written on line `index`, counted from 0. */
interface Pair {
  readonly name: string;
  readonly value: string;
  readonly index: number;
}

const startOf = (index: number): Position => ({ line: index + 1, column: 1 });

function refuse(message: string, index: number): never {
  throw new SureboundError("syntax", message, startOf(index));
}

function pairOn(lines: readonly string[], index: number): Pair {
  const words = lines[index].trim().split(/(\s+)/);
  const [name, value] = words.length > 1 ? [words.slice(0, -2).join(""), words[words.length - 1]] : words[0].split("=");
  if (!name || !value) refuse("expected a name and a value", index);
  return { name: name.replace(/\s*=$/, ""), value, index };
}

/** The indices from `first` on, up to the end or the first line that `ends`. */
function span(lines: readonly string[], first: number, ends: RegExp): number[] {
  const indices: number[] = [];
  for (let index = first; index < lines.length && !ends.test(lines[index]); index++) indices.push(index);
  return indices;
}

function plainPairs(lines: readonly string[]): Pair[] {
  const isPair = (line: string) => !/^\s*(#|=obj=|objective value:|solution status:|$)/i.test(line);
  return [...lines.keys()].filter((index) => isPair(lines[index])).map((index) => pairOn(lines, index));
}

/** HiGHS's raw style. A negative count announces its sparse variant, in which an index ends each line. */
function highsPairs(lines: readonly string[], heading: number): Pair[] {
  const count = /^# Columns (-?\d+)/.exec(lines[heading + 3] ?? "");
  if (!count) refuse("this HiGHS solution holds no point", heading + 1);
  const indices = span(lines, heading + 4, /^(#|\s*$)/);
  if (indices.length !== Math.abs(Number(count[1])))
    refuse(`${indices.length} values follow, not that many`, heading + 3);
  const cut = count[1][0] === "-" ? lines.map((line) => line.trimEnd().replace(/\s\d+$/, "")) : lines;
  return indices.map((index) => pairOn(cut, index));
}

function highsTablePairs(lines: readonly string[]): Pair[] {
  return span(lines, 2, /^Rows/).map((index) => {
    const row =
      /^\s*\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:[-+\d.e]+\s+)?(?:(?:Continuous|Integer|Semi-\S+)\s+)?(\S.*)$/.exec(
        lines[index],
      );
    return row
      ? { name: row[2].trimEnd(), value: row[1], index }
      : refuse("expected a line of HiGHS's table of columns", index);
  });
}

/** What `glpsol -w` writes. It numbers the columns, and a basic solution has a status before each value. */
function glpkPairs(lines: readonly string[], heading: number, names: readonly string[]): Pair[] {
  const [, kind, , count] = lines[heading].split(" ");
  const given = names.filter((name) => !name.endsWith(SWITCH_SUFFIX)).length;
  if (Number(count) !== given) refuse(`this solution has ${count} columns, and the problem has ${given}`, heading);
  const indices = [...lines.keys()].filter((index) => lines[index].startsWith("j "));
  if (indices.length !== given) refuse(`${indices.length} values follow, not ${given}`, heading);
  return indices.map((index) => {
    const words = lines[index].trim().split(/\s+/);
    const [name, value] = [names[Number(words[1]) - 1], words[kind === "bas" ? 3 : 2]];
    return name && value ? { name, value, index } : refuse("expected the number of a column and its value", index);
  });
}

/** What `glpsol -o` prints. A long name has the rest of its row on the next line. */
function glpkTablePairs(lines: readonly string[], heading: number): Pair[] {
  const pairs: Pair[] = [];
  for (let index = heading + 2; lines[index]?.trim(); index++) {
    const [, name, ...rest] = lines[index].trim().split(/\s+/);
    const cells = rest.length > 0 ? rest : (lines[++index] ?? "").trim().split(/\s+/);
    const value = cells[/^(\*|B|N[LUFS])$/.test(cells[0]) ? 1 : 0];
    pairs.push(name && value ? { name, value, index } : refuse("expected a line of GLPK's table of columns", index));
  }
  return pairs;
}

function pairsIn(lines: readonly string[], names: readonly string[]): Pair[] {
  const find = (pattern: RegExp) => lines.findIndex((line) => pattern.test(line));
  const highs = find(/^# Primal solution values/);
  if (highs >= 0) return highsPairs(lines, highs);
  if (lines[0].trim() === "Columns" && /^\s*Index Status/.test(lines[1] ?? "")) return highsTablePairs(lines);
  const glpk = find(/^s (bas|mip|ipt) \d+ \d+ /);
  if (glpk >= 0) return glpkPairs(lines, glpk, names);
  const table = find(/^\s*No\. Column name/);
  return table >= 0 ? glpkTablePairs(lines, table) : plainPairs(lines);
}

/**
 * The exact value of each variable of `problem` in a solution file. In a linear problem a variable that is left out
 * is 0, since solvers of those often write only what is not; in any other it is an error.
 */
export function parseSolution(text: string, problem: Problem): Map<string, Fraction> {
  const lines = plainSigns(text).split("\n");
  const names = problem.variables.filter(({ kind }) => kind !== "data").map(({ name }) => name);
  const known = new Set(names);
  const values = new Map<string, Fraction>();
  for (const { name, value, index } of pairsIn(lines, names)) {
    const at = (column: number): Position => ({ line: index + 1, column: Math.max(column, 0) + 1 });
    const [namePlace, valuePlace] = [at(lines[index].indexOf(name)), at(lines[index].lastIndexOf(value))];
    if (!known.has(name)) {
      throw new SureboundError(
        "name",
        `the problem has no variable ${quote(name)}${didYouMean(name, names)}`,
        namePlace,
      );
    }
    if (values.has(name)) throw new SureboundError("name", `the variable ${quote(name)} has two values`, namePlace);
    const exact = value.includes("/") ? parseLiteral(value, valuePlace) : readNumeral(value, valuePlace);
    if (!exact) throw notANumber(value, valuePlace);
    values.set(name, exact);
  }
  if (values.size === 0 && names.length > 0) refuse("the solution gives no value", 0);
  for (const name of names) {
    if (values.has(name)) continue;
    if (!isLinear(problem)) throw new SureboundError("name", `the variable ${quote(name)} has no value`, startOf(0));
    const switched = name.endsWith(SWITCH_SUFFIX) ? values.get(name.slice(0, -SWITCH_SUFFIX.length)) : undefined;
    values.set(name, switched?.n ? rational.one : rational.zero);
  }
  return values;
}
