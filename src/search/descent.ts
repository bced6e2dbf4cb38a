// The search for the lowest point of a system: the branch and bound, with lemmas tried ever harder as it goes on.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import type { Ranges } from "../model/contractor.ts";
import { exactValue } from "../model/evaluate.ts";
import { emptiness, type Question } from "../model/questions.ts";
import type { System } from "../model/system.ts";
import { type Context, type Proof, viewing, type Work } from "../model/work.ts";
import { centreOf, describePlace, intersection, isBounded, middle } from "./boxes.ts";
import { Regularity } from "./encode.ts";
import { Engine, Part } from "./engine.ts";
import { exactlyAt } from "./existence.ts";
import { lowerOf } from "./frontier.ts";
import { Incumbent } from "./incumbent.ts";
import { Lemmas } from "./lemmas.ts";
import { resumeSearch, type Transcript } from "./resume.ts";
import { Search, SLICE } from "./search.ts";

/** The work after which lemmas are tried at each effort. */
const EFFORTS = { minimum: [3e6, 1e8, 1e9], question: [3e6, 2e7, 2e8] };
/** The search ends once this many boxes are stuck, or at this much work while a zero is left that no lemma covers. */
const MAX_STUCK = 200;
const TOUCHING_PATIENCE = 2e9;
/** The gradient is built up to this many variables (plus 100) times gates. */
const MAX_GRADIENT_SIZE = 2e6;
/** A point this low suggests that there is no minimum. */
export const ABYSS = -1e30;

/** Shows that a system is empty within a number of boxes, for a lemma. */
export function* provesEmpty(system: System, context: Context, maxBoxes: number): Work<{ proof?: Proof } | undefined> {
  const descent = new Descent(emptiness(system), { ...context, method: undefined, crew: undefined }, undefined);
  const reason = yield* viewing(descent.run({ maxBoxes }), () => ({}));
  const proof = descent.close();
  return reason === undefined && !descent.incumbent.best ? { proof } : undefined;
}

interface Course {
  readonly maxBoxes?: number;
  /** Asked at every pause whether the objective seems to be unbounded. */
  readonly interrupts?: () => boolean;
  /** The tree has been read from a certificate. */
  readonly resumed?: boolean;
}

export class Descent {
  readonly engine: Engine;
  readonly incumbent: Incumbent;
  readonly search: Search;
  readonly lemmas: Lemmas;
  /** Holds every point that is sought. */
  private root: Ranges;
  /** The certificate lines that lead to `root`. */
  private steps: string[] = [];
  private effort = 0;
  private readonly touched: Float64Array[] = [];

  /** With a tolerance it minimises; without one it looks for any point below 0. */
  constructor(
    question: Question,
    private readonly context: Context,
    private readonly tolerance: number | undefined,
  ) {
    this.engine = new Engine(question);
    this.incumbent = new Incumbent(this.engine, tolerance);
    this.search = new Search(this.engine, this.incumbent, context);
    this.lemmas = new Lemmas(this.search, context);
    this.root = this.engine.outerBox();
  }

  /** Propagates in the whole domain, looks for a first point, and switches on first-order conditions if they apply. */
  private begin(): void {
    const { engine, incumbent, search } = this;
    const { steps } = this;
    const box = this.root.slice();
    const propagation = engine.contractor(this.context.method ? 0 : Part.propagation);
    const narrow = (): boolean => {
      box[box.length - 1] = incumbent.cutoff;
      return engine.extents.every((_, i) => box[2 * i] <= box[2 * i + 1]) && propagation.contract(box, steps);
    };
    let alive = narrow();
    if (alive && !this.context.stopped()) {
      if (incumbent.cutoff === Infinity) incumbent.floor = box[box.length - 2];
      incumbent.domain = box.slice();
      incumbent.begin();
      alive = incumbent.settled || narrow();
    }
    if (!alive) box[box.length - 2] = Infinity;
    else if (
      !incumbent.settled &&
      !engine.attained &&
      !this.context.stopped() &&
      this.gainsFromGradient() &&
      this.isCompact(box)
    ) {
      steps.push("compact");
      engine.assumeAttained();
    }
    this.root = box.slice();
    search.start(box, steps);
  }

  private gainsFromGradient(): boolean {
    const { rows, objectiveRow, gates, size, system } = this.engine.circuit;
    const tied = new Set(system.conditions.flatMap(({ relation }, j) => (relation === "=" ? rows[j].variables : [])));
    const movable = rows[objectiveRow].variables.some((i) => !tied.has(i) && system.variables[i].kind !== "integer");
    const curved = rows[objectiveRow].gates.some((g) => gates.list[g].op !== "sum" && !gates.constant[g]);
    return (
      this.search.contraction.usesFirstOrder &&
      movable &&
      curved &&
      (size + 100) * gates.list.length <= MAX_GRADIENT_SIZE
    );
  }

  private isCompact(box: Ranges): boolean {
    const { engine } = this;
    engine.box.set(box);
    const closed = engine.question.system.conditions.every(({ relation }) => relation !== "<");
    return closed && isBounded(box, engine.size) && engine.enclose(-1).regularity >= Regularity.continuous;
  }

  /** Runs until the question is settled, and returns undefined, or else the reason why it stopped. */
  *run({ maxBoxes = Infinity, interrupts, resumed }: Course = {}): Work<string | undefined> {
    const { search, incumbent, context } = this;
    const efforts = this.tolerance === undefined ? EFFORTS.question : EFFORTS.minimum;
    if (!resumed) this.begin();
    for (;;) {
      search.advance(maxBoxes < Infinity ? SLICE / 10 : SLICE);
      if (incumbent.settled || (search.finished && search.openTasks().length === 0)) return undefined;
      yield {
        until: search.until,
        progress: {
          lower: Math.min(search.lower, incumbent.cutoff),
          upper: incumbent.upper,
          open: search.frontier.tasks.length,
        },
      };
      if (interrupts?.()) return "the objective seems to be unbounded";
      const stop = context.stopped() ?? (search.boxes >= maxBoxes ? `${maxBoxes} boxes did not settle it` : undefined);
      if (stop) return stop;
      yield* this.tryTouching();
      const touches =
        incumbent.touching !== undefined && this.tolerance === undefined && search.work > TOUCHING_PATIENCE;
      const blocked = search.finished || search.stuck.length >= MAX_STUCK || touches;
      if (this.effort < efforts.length && (blocked || search.work >= efforts[this.effort])) yield* this.tryLemmas();
      else if (blocked && (yield* this.isBlocked(touches))) return this.whereStuck();
    }
  }

  /** Whether what stops the search is still there, now that the cutoff may be lower and there may be new regions. */
  private *isBlocked(touches: boolean): Work<boolean> {
    const { search } = this;
    search.dropOvertaken();
    if (search.stuck.length > 0 && this.touched.length < MAX_STUCK && (yield* this.tryNear(this.stuckPlace(), 1)))
      return false;
    return touches || search.stuck.length >= (search.finished ? 1 : MAX_STUCK);
  }

  private stuckPlace(): Float64Array {
    const lowest = this.search.stuck.reduce((a, b) => (lowerOf(b) < lowerOf(a) ? b : a));
    return centreOf(lowest.box, this.engine.size);
  }

  private whereStuck(): string {
    const { search, incumbent, engine } = this;
    const place =
      search.stuck.length > 0 ? this.stuckPlace() : (incumbent.touching ?? centreOf(this.root, engine.size));
    if (place.some((x) => Math.abs(x) > 1e100))
      return "the search cannot rule out points very far from 0; bounds on the variables would help";
    return `neither subdivision nor an exact argument decides it near ${describePlace(engine.question.system.variables, place)}`;
  }

  /** The level for a lemma: the exact value at the best point where that is known, which exact arguments need. */
  private level(): Fraction | undefined {
    const { incumbent } = this;
    const { nodes, objective } = this.engine.question.system;
    incumbent.simplify();
    const exact = incumbent.best?.witness.exact;
    const value =
      exact?.every(({ d }) => d < 10_000n) && objective !== undefined ? exactValue(nodes, objective, exact) : undefined;
    if (value?.gte(rational.from(incumbent.cutoff))) return value;
    return incumbent.cutoff < Infinity ? rational.from(incumbent.cutoff) : undefined;
  }

  private *tryRegion(effort: number, near?: Float64Array): Work<boolean> {
    const outcome = yield* this.lemmas.region(this.level(), this.root, effort, near);
    return typeof outcome === "boolean" ? outcome : this.incumbent.offer(exactlyAt(this.engine, outcome));
  }

  private *tryNear(place: Float64Array, effort: number): Work<boolean> {
    this.touched.push(place);
    const covered = yield* this.tryRegion(effort, place);
    if (covered) this.incumbent.touching = undefined;
    return covered;
  }

  /** A zero that the search has run into gets a lemma at once, as long as such lemmas mostly succeed. */
  private *tryTouching(): Work<void> {
    const { incumbent, search } = this;
    const place = incumbent.touching;
    if (!place || this.tolerance !== undefined) return;
    if (search.regions.some((region) => place.every((x, i) => region[2 * i] <= x && x <= region[2 * i + 1])))
      incumbent.touching = undefined;
    else if (this.effort === 0 || (this.effort === 1 && search.regions.length === 0)) yield* this.tryLemmas();
    else if (this.touched.length < 2 * search.regions.length) yield* this.tryNear(place, this.effort - 1);
  }

  private *tryLemmas(): Work<void> {
    const { incumbent, engine, context } = this;
    const effort = this.effort++;
    const regions = this.search.regions.length;
    if (!context.method && (yield* this.tryRegion(effort))) {
      // The region covers the root, so the tree so far is of no use to a certificate.
      if (this.search.regions.length > regions) this.begin();
      return;
    }
    if (!isBounded(this.root, engine.size)) {
      const near = yield* this.lemmas.far(this.level(), 300 * 10 ** effort, (face, maxBoxes) =>
        provesEmpty(face, context, maxBoxes),
      );
      if (near) {
        this.root = intersection(this.root, near);
        this.begin();
        return;
      }
    }
    if (context.method) return;
    const best = incumbent.best?.witness.box.map(([lo, hi]) => middle(lo, hi));
    const place = incumbent.touching ?? (this.search.stuck.length > 0 ? this.stuckPlace() : undefined);
    if (place) yield* this.tryNear(place, effort);
    else if (best && effort > 0 && engine.size <= 4) yield* this.tryNear(Float64Array.from(best), effort - 1);
  }

  /** No point that is sought has an objective below this. */
  get lower(): number {
    return this.search.openTasks().reduce((least, task) => Math.min(least, lowerOf(task)), this.incumbent.cutoff);
  }

  /** The lemmas and the tree so far. */
  proof(): Proof {
    return [this.lemmas.proof, this.search.record?.root ?? ""];
  }

  /** Takes over the lemmas and the tree of a partial certificate, whose cutoff is the incumbent's. */
  *resume(reader: Transcript): Work<void> {
    const { root, attained } = yield* resumeSearch(this.search, this.lemmas, reader);
    this.root = root;
    this.incumbent.domain = root.slice();
    if (attained) {
      this.steps = [attained];
      this.engine.assumeAttained();
    }
  }

  /** Ends the search, and returns its lemmas and its tree. */
  close(): Proof | undefined {
    this.search.close();
    return this.search.record && this.proof();
  }
}
