// Satisfiability modulo real arithmetic: clause learning over an exact simplex, with `decide` for nonlinear cases.
import { Reader, Rejection } from "../../check/reader.ts";
import { checkModel } from "../../check/satisfy/model.ts";
import { clausesOf, type Literal, literalText } from "../../model/formula.ts";
import { Atoms } from "../../model/formula-atoms.ts";
import { caseText } from "../../model/formula-case.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import { type Context, type Outcome, type Proof, proofText, type Solver, type Work } from "../../model/work.ts";
import { Assignment } from "./assignment.ts";
import { type Clause, refutationProof } from "./clause.ts";
import { boundClauses, LinearPart } from "./linear.ts";
import { NonlinearPart, type Open } from "./nonlinear.ts";
import { isLinear } from "./plans.ts";
import { independentParts, liveNodes, relevantLiterals } from "./relevant.ts";

/** A nonlinear case gets this many pauses in the first round, and `GROWTH` times more in each later one. */
const FIRST_BUDGET = 1;
const GROWTH = 4;
/** The work between two pauses, in entries of the tableau, and what one step of the Boolean search counts as. */
const SLICE = 20_000;
const STEP_COST = 40;
const RESTART_CONFLICTS = 100;
const FIRST_LEARNT = 3000;

/** 1, 1, 2, 1, 1, 2, 4, ...: the lengths of the runs between restarts, after Luby, Sinclair and Zuckerman. */
function luby(k: number): number {
  const half = 1 << (31 - Math.clz32(k));
  return k === 2 * half - 1 ? half : luby(k - half + 1);
}

const unknown = (reason: string): Outcome => ({ answer: { status: "unknown", reason } });

/**
 * The search runs in rounds. A case that outlasts the round's budget is excluded by an assumed clause, so that it
 * keeps no easy case waiting. A refutation that rests on such a clause only ends the round.
 */
class FormulaSearch {
  private readonly given: Clause[];
  private readonly linear: LinearPart;
  private readonly nonlinear: NonlinearPart;
  private readonly lemmas: Clause[];
  private readonly live: ReadonlySet<number>;
  /** Why each case that this round assumed away is open. */
  private open: Open[] = [];

  constructor(
    private readonly atoms: Atoms,
    private readonly context: Context,
  ) {
    this.given = clausesOf(atoms.formula).map((literals) => ({ literals }));
    this.lemmas = boundClauses(atoms);
    const forced = new Assignment(atoms.formula.length, [], false);
    for (const clause of [...this.given, ...this.lemmas]) forced.add(clause);
    forced.propagate();
    this.live = liveNodes(atoms.formula, forced);
    const watched = atoms.all.filter((atom) => this.live.has(atom >> 1));
    this.linear = new LinearPart(atoms, watched);
    this.nonlinear = new NonlinearPart(atoms, context);
  }

  *run(): Work<Outcome> {
    const { formula } = this.atoms;
    // A false `and` and a true `or` force least.
    const first = formula.flatMap(({ op }, k) => (this.live.has(k) ? 2 * k + (op === "or" ? 0 : 1) : []));
    let learnt: Clause[] = [];
    for (let budget = FIRST_BUDGET; ; budget *= GROWTH) {
      const assignment = new Assignment(formula.length, first, this.context.certify);
      for (const clause of [...this.given, ...this.lemmas, ...learnt]) assignment.add(clause);
      this.open = [];
      const outcome = yield* this.round(assignment, budget);
      this.context.counts.pivots = (this.context.counts.pivots ?? 0) + this.linear.simplex.pivots;
      this.linear.simplex.pivots = 0;
      if (outcome) return outcome;
      const empty = assignment.refutation as Clause;
      if (!empty.assumed) {
        const lines = { [Symbol.iterator]: () => refutationProof(this.given, empty) };
        return { answer: { status: "unsat" }, proof: ["satisfy\n", lines] };
      }
      const reason = this.context.stopped() ?? (this.open.every(({ final }) => final) && this.open[0].reason);
      if (reason) return unknown(reason);
      learnt = assignment.learnt.filter(({ assumed }) => !assumed);
    }
  }

  /** Searches until there is an outcome, or else until `assignment` has a refutation. */
  private *round(assignment: Assignment, budget: number): Work<Outcome | undefined> {
    const { linear, context } = this;
    const { simplex } = linear;
    let restarts = 1;
    let untilRestart = RESTART_CONFLICTS;
    while (!assignment.refutation) {
      simplex.work += STEP_COST;
      if (simplex.work > SLICE) {
        simplex.work = 0;
        yield {};
        const reason = context.stopped();
        if (reason) return unknown(reason);
      }
      let conflict = assignment.propagate();
      if (!conflict) {
        const state = linear.follow(assignment.trail, assignment.standing()) ?? simplex.step();
        if (state === false) continue;
        if (state !== true) conflict = linear.clauseOf(state);
      }
      if (conflict) {
        context.counts.conflicts = (context.counts.conflicts ?? 0) + 1;
        assignment.learn(conflict);
        if (--untilRestart > 0) continue;
        untilRestart = RESTART_CONFLICTS * luby(++restarts);
        assignment.restart(FIRST_LEARNT + 50 * restarts);
        continue;
      }
      const literal = assignment.choose();
      if (literal !== undefined) assignment.decide(linear.agreeing(literal));
      else {
        const model = yield* this.complete(assignment, budget);
        if (model) return model;
        simplex.work = Infinity;
      }
    }
    return undefined;
  }

  /** Finds a point for a full assignment, or adds a clause that excludes it. */
  private *complete(assignment: Assignment, budget: number): Work<Outcome | undefined> {
    const { atoms, nonlinear } = this;
    const fixed = (literal: Literal): boolean => assignment.levels[literal >> 1] === 0;
    const parts = independentParts(atoms, relevantLiterals(atoms.formula, assignment, this.live));
    const curved = new Set(parts.filter((part) => !part.every((literal) => isLinear(atoms, literal))));
    const alone = curved.size === 1 && [...this.live].every((node) => fixed(2 * node));
    const cases: Proof[] = [this.linearCase(parts.filter((part) => !curved.has(part)).flat())];
    const open: Literal[][] = [];
    for (const part of curved) {
      const verdict = yield* nonlinear.settle(part, budget, alone);
      if (verdict.status === "empty") {
        const lemma = yield* nonlinear.lemma(verdict, fixed);
        this.lemmas.push(lemma);
        assignment.add(lemma);
        return undefined;
      }
      if (verdict.status === "point") cases.push(verdict.proof);
      else {
        this.open.push(verdict);
        open.push(part);
        if (this.context.stopped()) break;
      }
    }
    for (const part of open) assignment.add({ literals: part.map((literal) => literal ^ 1), assumed: true });
    if (open.length > 0) return undefined;
    const truths = assignment.trail.filter((literal) => !(literal & 1) && atoms.formula[literal >> 1].op === "boolean");
    const proof = [`${["model", ...truths.map(literalText)].join(" ")}\n`, cases];
    // The checker works out the model from its proof, so `sat` does not rest on this search.
    try {
      return { answer: checkModel(atoms, new Reader(proofText(proof))), proof: ["satisfy\n", proof] };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      return unknown(`a model was found, but the checker cannot confirm it: ${error.message}`);
    }
  }

  /** The lines that show linear `literals` to hold at the values of the simplex. */
  private linearCase(literals: readonly Literal[]): string {
    if (literals.length === 0) return "";
    const value = this.linear.values();
    const variables = [...new Set(literals.flatMap((literal) => this.atoms.variables(literal)))].sort((a, b) => a - b);
    const used = new Set(literals.flatMap((literal) => this.atoms.form(literal).terms.map(({ gate }) => gate)));
    const point = variables.map((v) => (used.has(v) ? rationalNumeral(value(v)) : "0"));
    return `case\n${caseText({ definitions: [], literals })}${["point", ...point].join(" ")}\n`;
  }
}

/** Decides a formula. `sat` comes with a proved point. */
export const solveFormula: Solver = (problem, context) => new FormulaSearch(new Atoms(problem), context).run();
