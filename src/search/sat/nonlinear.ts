// Decides conjunctions with nonlinear atoms, each within a budget, and remembers what came of them.
import type { Literal } from "../../model/formula.ts";
import type { Atoms } from "../../model/formula-atoms.ts";
import { allLiterals, type Case, type CaseSystem, caseText, systemOfCase } from "../../model/formula-case.ts";
import type { System } from "../../model/system.ts";
import { type Context, type Proof, viewing, type Work } from "../../model/work.ts";
import { type Decision, decide } from "../decide.ts";
import type { Clause } from "./clause.ts";
import { isLinear, plansFor, subcases } from "./plans.ts";
import { independentParts } from "./relevant.ts";
import { around, Walk } from "./walk.ts";

/** A proof is the certificate lines of a case. Budgets count pauses, which the search makes every few milliseconds. */
export type Verdict = { readonly status: "point"; readonly proof: Proof } | Empty | Open;

interface Cost {
  readonly pauses: number;
  readonly boxes: number;
}

interface Empty extends Cost {
  readonly status: "empty";
  readonly proof: Proof;
  readonly literals: readonly Literal[];
}

/** A larger budget can help, unless this is `final`. */
export interface Open {
  readonly status: "unknown";
  readonly reason: string;
  readonly final: boolean;
  readonly budget: number;
}

const SPENT = "the case has used its share of the time";
/** The first plan gets this many times the budget of the others. */
const FAVOUR = 3;
/** A conflict that cost more pauses than this is learnt as it is. */
const MAX_SHRUNK = 60;
/** Other threads are asked to help only with a case that may take this long. */
const SHARED_BUDGET = 500;
const SPARE_BOXES = 20;
const WALK_SLICE = 500_000;
/** This many parts of a case are tried in any round, if they are quick. */
const MIN_SUBCASES = 24;

export class NonlinearPart {
  private readonly known = new Map<string, Verdict>();
  private readonly walks = new Map<string, Walk>();
  private pauses = 0;

  constructor(
    private readonly atoms: Atoms,
    private readonly context: Context,
  ) {}

  /**
   * Tries the first plan for `literals`, a walk, parts of them, then the other plans. If they are `alone`, no other case
   * waits, and the budget is only there to share the time among these.
   */
  *settle(literals: readonly Literal[], budget: number, alone: boolean): Work<Verdict> {
    const { atoms, context } = this;
    const [first, ...others] = plansFor(atoms, literals);
    const parts = subcases(atoms, literals);
    let open = yield* this.attempt(first, (alone && budget > 1 ? 4 : 1) * FAVOUR * budget);
    if (open.status !== "unknown") return open;
    const point = yield* this.walk(first, (alone ? 10 : 2) * budget + 2);
    if (point) return point;
    let part = parts.next();
    let left = FAVOUR * budget + MIN_SUBCASES;
    for (; !part.done && left > 0 && !context.stopped(); part = parts.next()) {
      const before = this.pauses;
      const verdict = yield* this.emptyPart(part.value, budget);
      if (verdict?.status === "empty") return verdict;
      if (verdict?.final === false) open = verdict;
      left -= 1 + this.pauses - before;
    }
    if (!part.done) open = { ...open, final: false };
    for (const plan of budget > 1 ? others : []) {
      const verdict: Verdict = context.stopped() ? open : yield* this.attempt(plan, budget);
      if (verdict.status !== "unknown") return verdict;
      if (!verdict.final) open = verdict;
    }
    return budget > 1 ? open : { ...open, final: false };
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
      const smaller = yield* this.emptyPart(rest, 2 * conflict.pauses, 2 * conflict.boxes + SPARE_BOXES);
      if (smaller?.status === "empty") best = smaller;
      else if (group.length > 1) groups.push(group.slice(0, group.length >> 1), group.slice(group.length >> 1));
    }
    const { literals, proof } = best;
    return { literals: literals.map((literal) => literal ^ 1), proof: () => proof };
  }

  /** Looks for a point by a walk, which goes on where it stopped in the round before. */
  private *walk(plan: Case, slices: number): Work<Verdict | undefined> {
    const { context } = this;
    const text = caseText(plan);
    const { system } = systemOfCase(this.atoms, plan) as CaseSystem;
    const walk = this.walks.get(text) ?? new Walk(system);
    this.walks.set(text, walk);
    for (let left = slices; left > 0 && walk.applies && !context.stopped(); left--) {
      const point = walk.advance(WALK_SLICE);
      yield {};
      if (!point) continue;
      const { decision, pauses } = yield* this.budgeted(around(system, point), 0, 1);
      left -= FAVOUR * (pauses + 1);
      if (decision.status !== "point") continue;
      const verdict = { status: decision.status, proof: ["case\n", text, decision.proof ?? ""] };
      this.known.set(text, verdict);
      return verdict;
    }
    return undefined;
  }

  /** A part of `literals` that is empty, or failing that one that is open. Undefined if they have a point. */
  private *emptyPart(literals: readonly Literal[], budget: number, maxBoxes?: number): Work<Empty | Open | undefined> {
    const sorted = literals.toSorted((a, b) => a - b);
    let open: Open | undefined;
    for (const part of independentParts(this.atoms, sorted)) {
      // The simplex has found these consistent.
      if (part.every((literal) => isLinear(this.atoms, literal))) continue;
      const verdict = yield* this.attempt(plansFor(this.atoms, part)[0], budget, maxBoxes);
      if (verdict.status === "empty") return verdict;
      if (verdict.status === "unknown" && open?.final !== false) open = verdict;
    }
    return open;
  }

  private *attempt(plan: Case, budget: number, maxBoxes?: number): Work<Verdict> {
    const text = caseText(plan);
    const known = this.known.get(text);
    if (known && (known.status !== "unknown" || known.final || known.budget >= budget)) return known;
    const { system } = systemOfCase(this.atoms, plan) as CaseSystem;
    const { decision, pauses, boxes } = yield* this.budgeted(system, budget, maxBoxes);
    const proof = ["case\n", text, decision.proof ?? ""];
    const verdict: Verdict =
      decision.status === "unknown"
        ? { status: "unknown", reason: decision.reason, final: pauses <= budget && maxBoxes === undefined, budget }
        : { status: decision.status, proof, literals: allLiterals(plan), pauses, boxes };
    this.known.set(text, verdict);
    return verdict;
  }

  private *budgeted(system: System, budget: number, maxBoxes?: number): Work<Cost & { decision: Decision }> {
    const { context } = this;
    const { counts } = context;
    counts.cases = (counts.cases ?? 0) + 1;
    const boxesBefore = counts.boxes ?? 0;
    let pauses = 0;
    const stopped = (): string | undefined => context.stopped() ?? (pauses > budget ? SPENT : undefined);
    const crew = budget >= SHARED_BUDGET ? context.crew : undefined;
    const decision = yield* viewing(decide(system, { ...context, stopped, crew }, { maxBoxes }), ({ until }) => {
      pauses++;
      return { until };
    });
    this.pauses += pauses;
    return { decision, pauses, boxes: (counts.boxes ?? 0) - boxesBefore };
  }
}
