import type Fraction from "fraction.js";
import { parseSolution } from "../formats/solution.ts";
import type { Problem } from "../model/problem.ts";
import { readText } from "../node/input.ts";
import { InFile } from "./report.ts";

/** The point in the file of `--solution`. */
export async function readSolution(path: string, problem: Problem): Promise<Record<string, Fraction>> {
  const text = await readText(path);
  try {
    return Object.fromEntries(parseSolution(text, problem));
  } catch (cause) {
    throw new InFile(cause, { name: path, text });
  }
}
