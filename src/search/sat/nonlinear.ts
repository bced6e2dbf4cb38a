// Decides conjunctions with nonlinear atoms, each within a budget, and remembers what came of them.
import type { Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { allLiterals, type Case, type CaseSystem, caseText, systemOfCase } from "../../model/formula-case.ts";
import type { Context, Proof, Work } from "../../model/work.ts";
import { decide } from "../decide.ts";
import type { Clause } from "./clause.ts";
import { plansFor } from "./plans.ts";
import { independentParts } from "./relevant.ts";

/** A proof is the certificate lines of a case. `pauses` is what it cost: the search pauses every few milliseconds. */
export type Verdict =
  | { readonly status: "point"; readonly proof: Proof }
  | { readonly status: "empty"; readonly proof: Proof; readonly literals: readonly Literal[]; readonly pauses: number }
  /** A larger budget can help, unless it is `final`. */
  | { readonly status: "unknown"; readonly reason: string; readonly final: boolean; readonly budget: number };

type Empty = Extract<Verdict, { status: "empty" }>;

const SPENT = "the case has used its share of the time";
/** The first plan gets this many times the budget of the others. */
const FAVOUR = 3;
/** A conflict that cost more pauses than this is learnt as it is. */
const MAX_SHRUNK = 60;

export class NonlinearPart {
  private readonly known = new Map<string, Verdict>();

  constructor(
    private readonly atoms: Atoms,
    private readonly context: Context,
  ) {}

  /** Tries each plan for `literals` in turn. If they are `alone`, no other case waits, and one plan needs no budget. */
  *settle(literals: readonly Literal[], budget: number, alone: boolean): Work<Verdict> {
    const plans = plansFor(this.atoms, literals);
    const open: Extract<Verdict, { status: "unknown" }>[] = [];
    for (const [k, plan] of plans.entries()) {
      const share = alone && plans.length === 1 ? Infinity : k === 0 ? FAVOUR * budget : budget;
      const verdict = yield* this.attempt(plan, share);
      if (verdict.status !== "unknown") return verdict;
      open.push(verdict);
      if (this.context.stopped()) break;
    }
    return open.find(({ final }) => !final) ?? open[0];
  }

  /** The clause that excludes as few of the literals of a conflict as can be found cheaply. `fixed` ones cost nothing. */
  *lemma(conflict: Empty, fixed: (literal: Literal) => boolean): Work<Clause> {
    let best = conflict;
    const needed = new Set(conflict.literals.filter(fixed));
    const groups = conflict.pauses > MAX_SHRUNK ? [] : [conflict.literals.filter((literal) => !needed.has(literal))];
    for (let group = groups.pop(); group && !this.context.stopped(); group = groups.pop()) {
      const dropped = new Set(group);
      const rest = best.literals.filter((literal) => !dropped.has(literal));
      if (rest.length === best.literals.length) continue;
      const smaller = yield* this.emptyPart(rest, 2 * conflict.pauses + 1);
      if (smaller) best = smaller;
      else if (group.length > 1) groups.push(group.slice(0, group.length >> 1), group.slice(group.length >> 1));
    }
    const { literals, proof } = best;
    return { literals: literals.map((literal) => literal ^ 1), proof: () => proof };
  }

  private *emptyPart(literals: readonly Literal[], budget: number): Work<Empty | undefined> {
    const sorted = literals.toSorted((a, b) => a - b);
    for (const part of independentParts(this.atoms, sorted)) {
      const verdict = yield* this.attempt(plansFor(this.atoms, part)[0], budget);
      if (verdict.status === "empty") return verdict;
    }
    return undefined;
  }

  private *attempt(plan: Case, budget: number): Work<Verdict> {
    const text = caseText(plan);
    const known = this.known.get(text);
    if (known && (known.status !== "unknown" || known.final || known.budget >= budget)) return known;
    const { context } = this;
    context.counts.cases = (context.counts.cases ?? 0) + 1;
    let pauses = 0;
    const stopped = (): string | undefined => context.stopped() ?? (pauses > budget ? SPENT : undefined);
    const work = decide((systemOfCase(this.atoms, plan) as CaseSystem).system, { ...context, stopped });
    let step = work.next();
    for (; !step.done; step = work.next()) {
      pauses++;
      yield {};
    }
    const decision = step.value;
    const proof = ["case\n", text, decision.proof ?? ""];
    const verdict: Verdict =
      decision.status === "unknown"
        ? { status: "unknown", reason: decision.reason, final: pauses <= budget, budget }
        : { status: decision.status, proof, literals: allLiterals(plan), pauses };
    this.known.set(text, verdict);
    return verdict;
  }
}
