// Conflict-driven clause learning: two watched literals, first unique implication points, saved phases.
import type { Literal } from "../../model/formula.ts";
import { Activity } from "./activity.ts";
import type { Clause } from "./clause.ts";

/** A learnt clause that spans so few levels is kept for good. */
const LASTING_GLUE = 3;

export class Assignment {
  /** The true literals, in the order in which they became so. */
  readonly trail: Literal[] = [];
  /** By node: the number of decisions that stood when it got its value. */
  readonly levels: Int32Array;
  learnt: Clause[] = [];
  /** The empty clause, once it is derived. */
  refutation: Clause | undefined;
  private readonly truth: Uint8Array;
  private readonly places: Int32Array;
  private readonly phases: Uint8Array;
  private readonly seen: Uint8Array;
  /** The clause that forced each node. Before any decision it is a clause of that one literal. */
  private readonly reasons: (Clause | undefined)[];
  private readonly watches: Clause[][];
  private readonly activity: Activity;
  /** The length of the trail before each decision. */
  private readonly decisions: number[] = [];
  private propagated = 0;

  /** `first` has a literal for each node that is to get a value: the one to try first. */
  constructor(
    size: number,
    first: readonly Literal[],
    private readonly certify: boolean,
  ) {
    this.levels = new Int32Array(size);
    this.places = new Int32Array(size);
    this.truth = new Uint8Array(2 * size);
    this.phases = new Uint8Array(size);
    this.seen = new Uint8Array(size);
    this.reasons = new Array(size).fill(undefined);
    this.watches = Array.from({ length: 2 * size }, () => []);
    this.activity = new Activity(size);
    for (const literal of first) {
      this.phases[literal >> 1] = literal & 1;
      this.activity.offer(literal >> 1);
    }
  }

  holds(literal: Literal): boolean {
    return this.truth[literal] === 1;
  }

  /** Takes back every decision, and adds a clause. */
  add(clause: Clause): void {
    this.backtrack(0);
    const { literals } = clause;
    let open = 0;
    for (let k = 0; k < literals.length && open < 2; k++) {
      if (this.holds(literals[k] ^ 1)) continue;
      [literals[open], literals[k]] = [literals[k], literals[open]];
      open++;
    }
    if (open === 0) this.refutation ??= this.withoutFalse(clause, []);
    else if (open === 2) this.watch(clause);
    else if (!this.holds(literals[0])) this.assign(literals[0], clause);
  }

  /** The saved phase of the most active node without a value. Undefined when all have one. */
  choose(): Literal | undefined {
    for (let node = this.activity.take(); node !== undefined; node = this.activity.take()) {
      if (!this.holds(2 * node) && !this.holds(2 * node + 1)) return 2 * node + this.phases[node];
    }
    return undefined;
  }

  decide(literal: Literal): void {
    this.decisions.push(this.trail.length);
    this.assign(literal, undefined);
  }

  /** Unit propagation. Returns a clause that has become false, if one has. */
  propagate(): Clause | undefined {
    const { truth, trail, watches } = this;
    while (this.propagated < trail.length) {
      const fallen = trail[this.propagated++] ^ 1;
      const watching = watches[fallen];
      let conflict: Clause | undefined;
      let kept = 0;
      for (const clause of watching) {
        const { literals } = clause;
        const other = literals[0] ^ literals[1] ^ fallen;
        if (!conflict && !truth[other]) {
          let k = 2;
          while (k < literals.length && truth[literals[k] ^ 1]) k++;
          if (k < literals.length) {
            literals[0] = other;
            literals[1] = literals[k];
            literals[k] = fallen;
            watches[literals[1]].push(clause);
            continue;
          }
          if (truth[other ^ 1]) conflict = clause;
          else this.assign(other, clause);
        }
        watching[kept++] = clause;
      }
      watching.length = kept;
      if (conflict) return conflict;
    }
    return undefined;
  }

  /** Learns from a clause that is false, goes back to where the learnt clause forces a literal, and assigns it. */
  learn(conflict: Clause): void {
    const { levels, reasons, seen, trail } = this;
    const level = conflict.literals.reduce((most, literal) => Math.max(most, levels[literal >> 1]), 0);
    if (level === 0) {
      this.refutation ??= this.withoutFalse(conflict, []);
      return;
    }
    const met: number[] = [];
    const earlier: Literal[] = [];
    let pending = 0;
    const meet = ({ literals }: Clause): void => {
      for (const literal of literals) {
        const node = literal >> 1;
        if (seen[node]) continue;
        seen[node] = 1;
        met.push(node);
        this.activity.bump(node);
        if (levels[node] === level) pending++;
        else if (levels[node] > 0) earlier.push(literal);
      }
    };
    meet(conflict);
    let at = trail.length - 1;
    for (; ; at--) {
      if (!seen[trail[at] >> 1]) continue;
      if (--pending === 0) break;
      meet(reasons[trail[at] >> 1] as Clause);
    }
    const isImplied = (literal: Literal): boolean | undefined =>
      reasons[literal >> 1]?.literals.every((other) => seen[other >> 1]);
    const rest = earlier.filter((literal) => !isImplied(literal)).sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    const literals = [trail[at] ^ 1, ...rest];

    for (const literal of literals) seen[literal >> 1] = 0;
    const resolved = met.filter((node) => seen[node]);
    for (const node of resolved) seen[node] = 0;
    if (this.certify) resolved.sort((a, b) => this.places[a] - this.places[b]);
    const premises = [...resolved.map((node) => reasons[node] as Clause), conflict];
    const clause = this.derived(literals, premises, new Set(literals.map((literal) => levels[literal >> 1])).size);
    this.backtrack(rest.length > 0 ? levels[rest[0] >> 1] : 0);
    if (rest.length > 0) this.watch(clause);
    this.learnt.push(clause);
    this.assign(literals[0], clause);
    this.activity.decay();
  }

  /** Takes back every decision. With more than `most` learnt clauses, it forgets the worse half. */
  restart(most: number): void {
    this.backtrack(0);
    if (this.learnt.length <= most) return;
    const glueOf = ({ glue = 0 }: Clause): number => glue;
    const ranked = this.learnt.toReversed().sort((a, b) => glueOf(a) - glueOf(b));
    const dropped = new Set(ranked.slice(most >> 1).filter((clause) => glueOf(clause) > LASTING_GLUE));
    const stays = (clause: Clause): boolean => !dropped.has(clause);
    this.learnt = this.learnt.filter(stays);
    for (const [literal, watching] of this.watches.entries()) this.watches[literal] = watching.filter(stays);
  }

  private watch(clause: Clause): void {
    this.watches[clause.literals[0]].push(clause);
    this.watches[clause.literals[1]].push(clause);
  }

  private derived(literals: Literal[], premises: readonly Clause[], glue?: number): Clause {
    const assumed = premises.some((premise) => premise.assumed);
    return { literals, premises: this.certify ? premises : undefined, assumed, glue };
  }

  /** `clause` with only the literals `kept`. All its others are false before any decision. */
  private withoutFalse(clause: Clause, kept: Literal[]): Clause {
    if (clause.literals.length === kept.length) return clause;
    const fallen = clause.literals.filter((literal) => literal !== kept[0]);
    return this.derived(kept, [...fallen.map((literal) => this.reasons[literal >> 1] as Clause), clause]);
  }

  private assign(literal: Literal, reason: Clause | undefined): void {
    const node = literal >> 1;
    this.truth[literal] = 1;
    this.levels[node] = this.decisions.length;
    this.places[node] = this.trail.push(literal);
    this.reasons[node] = reason && this.decisions.length === 0 ? this.withoutFalse(reason, [literal]) : reason;
  }

  private backtrack(level: number): void {
    if (this.decisions.length <= level) return;
    const { trail } = this;
    for (const length = this.decisions[level]; trail.length > length; ) {
      const literal = trail.pop() as Literal;
      this.truth[literal] = 0;
      this.phases[literal >> 1] = literal & 1;
      this.activity.offer(literal >> 1);
    }
    this.decisions.length = level;
    this.propagated = trail.length;
    this.untouched = Math.min(this.untouched, trail.length);
  }

  private untouched = 0;

  /** How much of the trail has stood since the last call. */
  standing(): number {
    const { untouched } = this;
    this.untouched = this.trail.length;
    return untouched;
  }
}
