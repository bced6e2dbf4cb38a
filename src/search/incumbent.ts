// The best point proved so far, and how much effort goes into finding a better one.

import { float } from "../../backends/float.ts";
import { subUp } from "../../backends/rounding.ts";
import { demandEnd, Reader } from "../check/reader.ts";
import { checkWitness } from "../check/witness.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Aim, Findings } from "../model/crew.ts";
import { evaluate } from "../model/evaluate.ts";
import { centreOf, middle } from "./boxes.ts";
import { Backoff } from "./contraction.ts";
import type { Engine } from "./engine.ts";
import { Existence, type Found, foundOf } from "./existence.ts";
import { lowestFirst } from "./frontier.ts";
import type { Pursuit } from "./search.ts";

/** The shares of all work that local searches may take, with a point in hand and without one. */
const LOCAL_SHARE = 0.08;
const URGENT_SHARE = 0.35;
/** An axis is sampled at up to this many points, and all of them together for about this many gates. */
const MAX_SAMPLES = 400;
const SCAN_WORK = 4e5;
/** A point counts as nearly feasible below this relative violation. */
const NEARLY_FEASIBLE = 1e-6;
/** A point with larger denominators only imitates an irrational one. */
const MAX_SIMPLE_DENOMINATOR = 1000n;
/** Evaluating a larger problem in rationals takes longer than a neater point is worth. */
const MAX_SIMPLIFIED_NODES = 5000;

export class Incumbent implements Pursuit {
  best: Found | undefined;
  cutoff: number;
  settled = false;
  /** The last point at which doubles could not tell whether it is sought. */
  touching: Float64Array | undefined;
  /** The objective is proved to be at least this everywhere, so the cutoff need not go below it. */
  floor = -Infinity;
  /** Local searches stay within this box. */
  domain: Ranges;
  readonly precedes = lowestFirst;
  readonly wantsPrecision = true;
  readonly existence: Existence;
  /** The objective at the best point that another thread holds. */
  private elsewhere = Infinity;
  private localWork = 0;
  private inspected = 0;
  private nextScan = 8;
  private readonly exactTries = new Backoff(2, 200);

  /** With a tolerance it minimises. Without one, any point below the cutoff 0 settles the question. */
  constructor(
    private readonly engine: Engine,
    private readonly tolerance: number | undefined,
  ) {
    this.cutoff = tolerance === undefined ? 0 : Infinity;
    this.domain = engine.outerBox();
    this.existence = new Existence(engine);
  }

  get upper(): number {
    return this.best?.upper ?? this.elsewhere;
  }

  /** Whether a point with at most this objective is of use. */
  readonly accepts = (upper: number): boolean => {
    if (this.tolerance !== undefined) return upper < this.upper;
    return this.engine.question.inclusive ? upper <= 0 : upper < 0;
  };

  offer(found: Found | undefined): boolean {
    if (!found || !this.accepts(found.upper)) return false;
    this.best = found;
    // A little under the tolerance, so that it still holds for the true value and after printing.
    const gap = (0.9 * (this.tolerance ?? 0) * Math.max(1, Math.abs(found.upper))) / (1 + (this.tolerance ?? 0));
    this.cutoff = Math.min(this.cutoff, Math.max(this.floor, subUp(found.upper, gap)));
    this.settled = this.tolerance === undefined;
    return true;
  }

  /** Local searches from the user's guess and from the centre of the domain. */
  begin(): void {
    const { nodes, variables } = this.engine.question.system;
    const centre = centreOf(this.domain, this.engine.size);
    if (variables.some(({ guess }) => guess !== undefined)) {
      const guessed = variables.map(({ guess }, i) =>
        guess === undefined ? centre[i] : evaluate(float, nodes, [guess])[0],
      );
      this.descend(guessed, this.domain);
    }
    this.descend(centre, this.domain);
    // The centre is often a saddle, by symmetry. The golden ratio gives a point off every plane of symmetry.
    const aside = centre.map((x, i) => {
      const [lo, hi] = [this.domain[2 * i], this.domain[2 * i + 1]];
      return middle(lo, hi) + Math.min(hi - lo, 4 * (1 + Math.abs(x))) * (((0.618034 * (i + 1)) % 1) - 0.5);
    });
    if (!this.settled) this.descend(aside, this.domain);
  }

  inspect(box: Ranges, candidate: Float64Array | undefined, hard: boolean): void {
    const { engine } = this;
    const { kernel } = engine;
    const start = candidate ?? engine.relaxedPoint() ?? centreOf(box, engine.size);
    if (++this.inspected === this.nextScan) {
      this.nextScan *= 8;
      this.scanAxes();
    }
    const before = engine.work;
    this.existence.place(start, box);
    const promising =
      kernel.probe() && kernel.pointViolation() < NEARLY_FEASIBLE && kernel.pointObjective() < this.cutoff;
    const share = this.upper < Infinity || this.tolerance === undefined ? LOCAL_SHARE : URGENT_SHARE;
    if (promising || hard || this.localWork < share * before) {
      this.descend(start, box);
      this.localWork += engine.work - before;
    }
    if (hard && !this.settled) {
      const centre = centreOf(box, engine.size);
      if (!this.offer(this.existence.exactly(centre, this.accepts))) this.touching ??= centre;
    }
  }

  /** Samples each axis through the best point, which leads out of a local minimum of a nearly separable function. */
  private scanAxes(): void {
    const { engine, domain, best } = this;
    const { kernel } = engine;
    const { size, objectiveRow, whole, system } = engine.circuit;
    if (!best || system.conditions.some(({ relation }) => relation === "=")) return;
    const samples = Math.min(MAX_SAMPLES, Math.floor(SCAN_WORK / (size * (whole.gates.length + objectiveRow))));
    this.existence.place(
      best.witness.box.map(([lo, hi]) => middle(lo, hi)),
      domain,
    );
    const { point, box } = engine;
    const offset = (0.618034 * this.inspected) % 1;
    let lowest = best.upper;
    for (let i = 0; i < size; i++) {
      const [lo, width] = [box[2 * i], box[2 * i + 1] - box[2 * i]];
      let chosen = point[i];
      for (let k = 0; k < samples && width > 0 && width < Infinity; k++) {
        point[i] = lo + (width * (k + offset)) / samples;
        if (!kernel.probe() || kernel.pointViolation() > 0 || !(kernel.pointObjective() < lowest)) continue;
        lowest = kernel.pointObjective();
        chosen = point[i];
      }
      point[i] = chosen;
    }
    if (lowest < best.upper) this.descend(point.slice(), domain);
  }

  /** A local search in `within`; if it ends at a better point, another in the whole domain, and then a proof. */
  private descend(start: ArrayLike<number>, within: Ranges): void {
    const { engine, existence } = this;
    const { kernel } = engine;
    const isBetter = (): boolean =>
      kernel.pointViolation() < NEARLY_FEASIBLE && kernel.pointObjective() < this.worthProving;
    existence.place(start, within);
    if (!kernel.descend(within === this.domain ? 200 : 12)) return;
    if (kernel.pointViolation() >= NEARLY_FEASIBLE && !kernel.restore(10, 0)) return;
    if (!isBetter()) return;
    let point = engine.point.slice();
    if (within !== this.domain) {
      const reached = kernel.pointObjective();
      existence.place(point, this.domain);
      if (kernel.descend(200) && kernel.restore(10, 0) && isBetter() && kernel.pointObjective() < reached)
        point = engine.point.slice();
    }
    this.prove(point);
  }

  /** The objective below which a float point is worth a proof. A question's zeros count, since they may touch. */
  private get worthProving(): number {
    if (this.tolerance === undefined) return 1e-13 * (100 + this.engine.kernel.pointObjectiveSize());
    return this.upper < Infinity ? this.upper - 0.05 * (this.upper - this.cutoff) : Infinity;
  }

  private prove(point: Float64Array): void {
    const { existence, engine } = this;
    existence.place(point);
    const value = engine.kernel.probe() ? engine.kernel.pointObjective() : Infinity;
    const gained = this.offer(existence.nearby(point, this.accepts));
    // Rounding may leave the proved value well above the float one; an exact point has none.
    const loose = !gained || this.upper - value > 0.3 * (this.upper - this.cutoff);
    if (this.settled || !loose || !this.exactTries.isDue()) return;
    const exact = this.offer(existence.exactly(point, this.accepts));
    this.exactTries.report(exact);
    if (!exact && !gained) this.touching = point;
  }

  /** Puts a simple exact point in the place of the best one, if that is no worse. */
  simplify(): void {
    const { best } = this;
    if (!best || best.witness.exact || this.engine.question.system.nodes.length > MAX_SIMPLIFIED_NODES) return;
    const centre = best.witness.box.map(([lo, hi]) => middle(lo, hi));
    const isNoWorse = (upper: number): boolean =>
      this.tolerance === undefined ? this.accepts(upper) : upper <= best.upper;
    const found = this.existence.exactly(centre, isNoWorse, false);
    if (!found?.witness.exact?.every(({ d }) => d <= MAX_SIMPLE_DENOMINATOR)) return;
    if (!this.offer(found)) this.best = found;
  }

  get aim(): Aim {
    const { tolerance, cutoff, upper } = this;
    return { goal: tolerance === undefined ? "point" : "minimum", tolerance: tolerance ?? 0, cutoff, upper };
  }

  follow({ cutoff, upper }: Aim): void {
    this.best = undefined;
    this.settled = false;
    this.cutoff = cutoff;
    this.elsewhere = upper;
  }

  exactRegions(): [] {
    return [];
  }

  findings(): Findings {
    return this.best ? [this.best.proof] : [];
  }

  absorb(findings: Findings): void {
    for (const proof of findings) {
      const reader = new Reader([proof]);
      const witnessed = checkWitness(this.engine.question.system, reader);
      demandEnd(reader);
      this.offer(foundOf(witnessed, proof));
    }
  }

  accountsFor(): boolean {
    return false;
  }

  abandons(): boolean {
    return false;
  }
}
