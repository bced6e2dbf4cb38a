import { Atoms } from "../../model/formula-atoms.ts";
import type { Problem } from "../../model/problem.ts";
import type { Answer } from "../../model/result.ts";
import type { Reader } from "../reader.ts";
import { checkModel } from "./model.ts";
import { checkRefutation } from "./refutation.ts";

/** Replays a model of a formula, or its refutation. docs/certificates/satisfy.md has the rules. */
export function checkFormula(problem: Problem, reader: Reader): Answer {
  const atoms = new Atoms(problem);
  if (reader.peek() === "model") return checkModel(atoms, reader);
  checkRefutation(atoms, reader);
  return { status: "unsat" };
}
