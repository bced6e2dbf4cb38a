// What the control solvers hand to each other.

import { fitsPatch } from "../check/bernstein-exact.ts";
import { type Witness, witnessDetails } from "../model/ends.ts";
import type { Expr } from "../model/expression.ts";
import { degreesOf, expandLocal } from "../model/polynomial.ts";
import { undefinedPoints } from "../model/questions.ts";
import type { Answer, Details } from "../model/result.ts";
import type { System } from "../model/system.ts";
import { type Context, type Proof, reporting, type Work } from "../model/work.ts";
import { type Decision, decide } from "../search/decide.ts";

export interface Refutation {
  readonly status: "refuted";
  readonly proof: Proof;
  /** A point at which the property fails, where one point is enough, and a system of such points that holds it. */
  readonly witness?: Witness;
  readonly system?: System;
}

/** Whether a property holds on a domain. The proofs are as src/check/control reads them. */
export type Verdict =
  | { readonly status: "proved"; readonly proof: Proof; readonly details?: Details }
  | Refutation
  /** `exhausted`: the search was cut short, so more boxes may settle it. */
  | { readonly status: "unknown"; readonly reason: string; readonly exhausted?: boolean };

export function answerOf(domain: System, verdict: Verdict): Answer {
  if (verdict.status === "unknown") return { status: "unknown", reason: verdict.reason };
  if (verdict.status === "proved") return { status: "proved", ...verdict.details };
  return { status: "refuted", ...witnessDetails(domain.variables, verdict.witness) };
}

/** `work` without its bounds, which are not those of the goal. */
export function quietly<T>(work: Work<T>): Work<T> {
  return reporting(work, ({ open }) => ({ open }));
}

function verdictOf(decision: Decision & { exhausted?: boolean }, system: System, rule: string): Verdict {
  if (decision.status === "unknown")
    return { status: "unknown", reason: decision.reason, exhausted: decision.exhausted };
  if (decision.status === "empty") return { status: "proved", proof: decision.proof ?? "" };
  return { status: "refuted", proof: [rule, decision.proof ?? ""], witness: decision.witness, system };
}

/** Whether the system is one long polynomial inequality on a bounded box, with a patch of moderate size. */
function suitsBernstein({ nodes, variables, conditions }: System): boolean {
  const isBounded = variables.every(({ lower, upper }) => lower !== undefined && upper !== undefined);
  const local = isBounded && conditions.length === 1 && expandLocal(nodes, conditions[0].expression, MAX_PATCH);
  return !!local && local.polynomial.terms.length >= LONG_TERMS && fitsPatch(degreesOf(local.polynomial), MAX_PATCH);
}

const EXACT_PAUSES = 10;
const [LONG_TERMS, MAX_PATCH, BERNSTEIN_BOXES] = [12, 30_000, 100];

/** Puts questions to the search, each within a number of boxes. */
export class Inquiry {
  readonly context: Context;

  constructor(
    context: Context,
    readonly maxBoxes = Infinity,
    /** Exact arguments take no boxes, so they get a number of pauses. After those, subdivision goes on alone. */
    private readonly exactPauses = EXACT_PAUSES + maxBoxes / 10,
  ) {
    this.context = { ...context, method: undefined };
  }

  within(maxBoxes: number): Inquiry {
    return new Inquiry(this.context, Math.min(this.maxBoxes, maxBoxes));
  }

  /** For a question on which exact arguments would be wasted. */
  bySubdivision(): Inquiry {
    return new Inquiry(this.context, this.maxBoxes, 0);
  }

  *decide(system: System): Work<Decision & { exhausted?: boolean }> {
    const { context, maxBoxes } = this;
    const reason = context.stopped();
    if (reason !== undefined) return { status: "unknown", reason };
    const before = context.counts.boxes ?? 0;
    let [pauses, isExact] = [this.exactPauses, false];
    const stopped = () =>
      context.stopped() ?? (isExact && pauses < 0 ? "a short search does not settle it" : undefined);
    const work = decide(system, { ...context, stopped }, { maxBoxes });
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return { ...step.value, exhausted: pauses < 0 || context.counts.boxes - before >= maxBoxes };
      const { progress } = step.value;
      isExact = !progress;
      if (isExact) pauses--;
      yield progress ? { ...step.value, progress: { open: progress.open } } : step.value;
    }
  }

  /** Proved if `system` is empty. A point of it refutes, by the certificate lines `rule`. */
  *excludes(system: System, rule: string): Work<Verdict> {
    return verdictOf(yield* this.decide(system), system, rule);
  }

  /** `excludes`, where the last condition is multiplied out. Bernstein coefficients close a long polynomial soonest. */
  *excludesExpanded(system: System, rule: string): Work<Verdict> {
    const { context } = this;
    if (suitsBernstein(system) && !context.stopped()) {
      const method = { name: "tensor", parameters: new Map([["monotonicity", "false"]]) };
      const maxBoxes = Math.min(this.maxBoxes, BERNSTEIN_BOXES);
      const decision = yield* quietly(decide(system, { ...context, method }, { maxBoxes }));
      if (decision.status !== "unknown") return verdictOf(decision, system, rule);
    }
    return yield* this.excludes(system, rule);
  }

  /** Whether `expressions` are defined on all of `domain`. */
  defined(domain: System, expressions: readonly Expr[]): Work<Verdict> {
    return all(undefinedPoints(domain, expressions).map((system, k) => this.excludes(system, `undefined ${k}\n`)));
  }
}

/** The conjunction, with the proofs in order. It goes on after `unknown`, since a later part may refute it. */
export function* all(parts: Iterable<Work<Verdict> | string | Proof[]>): Work<Verdict> {
  const proof: Proof[] = [];
  let doubt: Verdict | undefined;
  let details: Details | undefined;
  for (const part of parts) {
    const verdict: Verdict =
      typeof part === "string" || Array.isArray(part) ? { status: "proved", proof: part } : yield* part;
    if (verdict.status === "refuted") return verdict;
    if (verdict.status === "unknown") doubt = doubt && !verdict.exhausted ? doubt : verdict;
    else {
      proof.push(verdict.proof);
      details ??= verdict.details;
    }
  }
  return doubt ?? { status: "proved", proof, details };
}

/** `work`, where a refutation would only show that this way of proving fails. */
export function* sufficient(work: Work<Verdict>, reason: string): Work<Verdict> {
  const verdict = yield* work;
  return verdict.status === "refuted" ? { status: "unknown", reason } : verdict;
}

/** A way to settle a question, within the boxes that it is given. */
export type Way = (inquiry: Inquiry) => Work<Verdict>;

/** The boxes for the first way in each round. The others get a tenth. */
const ROUNDS = [10_000, 200_000, Infinity];

/** The first verdict that one of `ways` reaches. They take turns with ever more boxes, as none is always the best. */
export function* byTurns(ways: readonly Way[], inquiry: Inquiry): Work<Verdict> {
  const hopeful = new Set(ways);
  let doubt: Verdict | undefined;
  for (const boxes of ROUNDS) {
    for (const way of hopeful) {
      const verdict = yield* way(hopeful.size === 1 ? inquiry : inquiry.within(way === ways[0] ? boxes : boxes / 10));
      if (verdict.status !== "unknown" || inquiry.context.stopped()) return verdict;
      if (way === ways[0] || verdict.exhausted) doubt = verdict;
      if (!verdict.exhausted || hopeful.size === 1) hopeful.delete(way);
    }
    if (boxes >= inquiry.maxBoxes) break;
  }
  return doubt as Verdict;
}
