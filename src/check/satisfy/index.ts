import type { Problem } from "../../model/problem.ts";
import type { Answer } from "../../model/result.ts";
import { type Reader, unknownRule } from "../reader.ts";

export function checkFormula(_problem: Problem, reader: Reader): Answer {
  throw unknownRule(reader.next());
}
