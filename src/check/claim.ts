import { witnessDetails } from "../model/ends.ts";
import type { Problem } from "../model/problem.ts";
import { counterexamples, systemOf } from "../model/questions.ts";
import type { Answer } from "../model/result.ts";
import type { System } from "../model/system.ts";
import { demand, type Reader } from "./reader.ts";
import { showsEmpty } from "./tree.ts";
import { checkWitness, witnessOf } from "./witness.ts";

function systemsOf(problem: Problem): System[] {
  demand(problem.goal.kind === "prove", "the problem makes no claim");
  return counterexamples(systemOf(problem), problem.goal.claim);
}

/** A claim holds if each kind of counterexample is ruled out. */
export function checkClaim(problem: Problem, reader: Reader): Answer {
  const closed = systemsOf(problem).map((system) => showsEmpty(system, reader));
  return closed.includes(false)
    ? { status: "unknown", reason: "the certificate leaves part of the search open" }
    : { status: "proved" };
}

export function checkCounterexample(problem: Problem, reader: Reader): Answer {
  const systems = systemsOf(problem);
  const system = systems[reader.next("kind").index(systems.length)];
  return { status: "refuted", ...witnessDetails(problem.variables, witnessOf(checkWitness(system, reader))) };
}
