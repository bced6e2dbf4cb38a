// The solutions of a system that are proved so far, each with a region that holds no other.
import { precise } from "../../backends/precise.ts";
import { DEFAULT_BITS, type Range } from "../check/domain.ts";
import { demandEnd, Reader, Rejection } from "../check/reader.ts";
import { checkIsolated, type Isolated, isInside } from "../check/solutions.ts";
import { Steps } from "../check/steps.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Aim, Findings } from "../model/crew.ts";
import { centreOf, isWithin, relativeWidth } from "./boxes.ts";
import type { Engine } from "./engine.ts";
import { innerDoubles, pointNumeral, rangeOf, toRanges } from "./exact-boxes.ts";
import { Existence, type Found, newtonTest } from "./existence.ts";
import { deepestFirst } from "./frontier.ts";
import type { Refiner } from "./refiner.ts";
import type { Pursuit } from "./search.ts";

/** A box is looked into once contraction has made it this narrow. */
const NARROW = 1e-5;
/** A region reaches this far beyond its box, relative to the variables' sizes; the first that passes is taken. */
const REACHES = [1e-3, 1e-6, 1e-9, 1e-12, 1e-14];
/** Boxes that hold a solution which cannot be isolated are left open below this width at first. */
const FINEST = 2e-15;
/** That width doubles after so many such boxes, and after many more once it is coarse enough to draw a paving. */
const [BOXES_PER_DOUBLING, COARSE, COARSE_BOXES_PER_DOUBLING] = [3, 1 / 64, 1500];

export class Isolation implements Pursuit {
  readonly cutoff = Infinity;
  readonly settled = false;
  readonly precedes = deepestFirst;
  readonly solutions: (Isolated & { readonly proof: string })[] = [];
  /** Where the search is told of regions. */
  regions: Ranges[] = [];
  /** There are fewer equations than unknowns. */
  readonly underdetermined: boolean;
  private readonly existence: Existence;
  private readonly unknowns: number[];
  private readonly hasData: boolean;
  private resolution: number;
  private abandoned = 0;
  private steps: Steps<Range> | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly tolerance: number,
  ) {
    const { variables, conditions } = engine.question.system;
    this.existence = new Existence(engine);
    this.unknowns = [...variables.keys()].filter((i) => !engine.given[i] && variables[i].kind !== "integer");
    this.hasData = variables.some(({ kind }) => kind === "data");
    this.underdetermined = conditions.filter(({ relation }) => relation === "=").length < this.unknowns.length;
    this.resolution = this.underdetermined ? COARSE : FINEST;
  }

  inspect(box: Ranges, _: Float64Array | undefined, hard: boolean): void {
    const { engine } = this;
    if (this.underdetermined || !(hard || this.hasData || relativeWidth(box, engine.size, engine.given) < NARROW))
      return;
    if (!this.regions.some((region) => isWithin(box, region, engine.size))) this.isolate(box);
  }

  /** Newton's method from the centre of `box`; the root, if it converges. */
  private rootFrom(box: Ranges, within?: Ranges): Float64Array | undefined {
    const { engine } = this;
    this.existence.place(centreOf(box, engine.size), within);
    return engine.kernel.restore(40, 0) && engine.kernel.pointViolation() < 1e-12 ? engine.point.slice() : undefined;
  }

  /** Tries to prove the solution that Newton's method leads to from `box`, and says whether one is isolated there. */
  private isolate(box: Ranges): boolean {
    const root = this.rootFrom(box);
    if (!root) return false;
    const known = this.regions.some((region) => root.every((x, i) => region[2 * i] <= x && x <= region[2 * i + 1]));
    if (known && !this.hasData) return true;
    const isNarrow = ({ witness }: Found): boolean =>
      this.hasData ||
      witness.box.every(([lo, hi]) => hi - lo <= Math.max(this.tolerance, 1e-14) * Math.max(1, lo, -hi));
    const proved = this.existence.nearby(root, undefined, [0]);
    const found = proved && isNarrow(proved) ? proved : this.existence.exactly(root);
    if (!found) return false;
    const inner = Float64Array.from(found.witness.box.flat());
    const wide = this.hasData || relativeWidth(box, this.engine.size) < NARROW ? [box, inner] : [inner];
    for (const around of known ? [box] : wide) {
      for (const reach of REACHES) {
        const region = this.engine.outerBox();
        for (const [i, x] of root.entries()) if (!this.engine.given[i]) region.set([x, x], 2 * i);
        for (const i of this.unknowns) {
          const gap = Math.max(
            root[i] - Math.min(around[2 * i], inner[2 * i]),
            Math.max(around[2 * i + 1], inner[2 * i + 1]) - root[i],
          );
          const radius = 1.1 * gap + reach * (Math.abs(root[i]) + 1e-3);
          region.set([root[i] - radius, root[i] + radius], 2 * i);
        }
        const { lines } = region.subarray(0, -2).every(Number.isFinite)
          ? newtonTest(this.engine, region, this.unknowns)
          : {};
        if (lines === undefined || !isWithin(inner, region, this.engine.size)) continue;
        this.regions.push(region);
        this.solutions.push({
          region: toRanges(region, root.length),
          box: toRanges(inner, root.length),
          proof: `unique${lines}${found.proof}`,
        });
        return true;
      }
    }
    return known;
  }

  /** After contraction in higher precision: whether the box is in a region, which may be proved here and now. */
  accountsFor(refiner: Refiner, box: Ranges): boolean {
    const { engine } = this;
    const { exactBox } = refiner;
    const isCovered = (): boolean => this.solutions.some(({ region }) => isInside(exactBox, region));
    if (isCovered()) return true;
    if (this.underdetermined || this.hasData || relativeWidth(box, engine.size) > 1e-14) return false;
    const A = precise(refiner.bits);
    const { centre, combinations } = refiner.linearise(exactBox);
    if (combinations.length < this.unknowns.length) return false;
    const exact = this.existence.exactly(centreOf(box, engine.size))?.proof;
    for (let bits = 50; bits < refiner.bits; bits += Math.ceil(bits / 3)) {
      const ends = engine.extents.map(({ outer }, i) => {
        const c = A.midpoint(exactBox[i]);
        const radius = this.unknowns.includes(i)
          ? A.mul(A.dyadic(1n, -bits), A.max(A.abs(c), A.dyadic(1n, -60)))
          : A.zero;
        const range = engine.given[i] ? rangeOf(outer.lo, outer.hi) : A.hull(A.sub(c, radius), A.add(c, radius));
        return ` ${pointNumeral(A.lower(range))} ${pointNumeral(A.upper(range))}`;
      });
      const test = ` ${Math.max(DEFAULT_BITS, refiner.bits)}${ends.join("")}\n${centre}${combinations.map((line) => `unknown ${line}\n`).join("")}`;
      for (const proof of [`unique${test}exists${test}`, ...(exact ? [`unique${test}${exact}`] : [])]) {
        try {
          this.add(this.read(new Reader([proof])), proof);
          return isCovered();
        } catch (error) {
          if (!(error instanceof Rejection)) throw error;
        }
      }
    }
    return false;
  }

  /** A narrow box is given up if it seems to hold a solution that cannot be isolated. */
  abandons(box: Ranges): boolean {
    const { engine } = this;
    const width = relativeWidth(box, engine.size, engine.given, this.resolution === FINEST ? 1e-30 : 1);
    if (!(width <= this.resolution)) return false;
    const seemsEmpty = width > FINEST && !this.hasData && this.rootFrom(box, box) === undefined;
    if (
      (seemsEmpty && width > this.resolution / 64) ||
      (width > FINEST && !this.underdetermined && !this.hasData && this.isolate(box))
    )
      return false;
    this.abandoned++;
    if (this.abandoned >= (this.resolution < COARSE ? BOXES_PER_DOUBLING : COARSE_BOXES_PER_DOUBLING)) {
      this.abandoned = 0;
      this.resolution *= 2;
    }
    return true;
  }

  get aim(): Aim {
    return { goal: "solutions", tolerance: this.tolerance, cutoff: Infinity, upper: Infinity };
  }

  follow(): void {
    this.solutions.length = 0;
  }

  exactRegions(): (readonly Range[])[] {
    return this.solutions.map(({ region }) => region);
  }

  findings(): Findings {
    return this.solutions.map(({ proof }) => proof);
  }

  absorb(findings: Findings): void {
    for (const proof of findings) {
      const reader = new Reader([proof]);
      const isolated = this.read(reader);
      demandEnd(reader);
      this.add(isolated, proof.endsWith("\n") ? proof : `${proof}\n`);
    }
  }

  /** Checks the next solution of a certificate. */
  read(reader: Reader): Isolated {
    this.steps ??= new Steps(precise, this.engine.question, undefined);
    return checkIsolated(this.steps, reader);
  }

  add(isolated: Isolated, proof: string): void {
    this.solutions.push({ ...isolated, proof });
    this.regions.push(innerDoubles(isolated.region));
  }

  /** Higher precision cannot help once solutions are known to be this spread out. */
  get wantsPrecision(): boolean {
    return this.resolution < 1e-9;
  }
}
