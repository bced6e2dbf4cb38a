// Proofs that a system has a point beside a float one.
import type Fraction from "fraction.js";
import { precise } from "../../backends/precise.ts";
import { rational } from "../../backends/rational.ts";
import { DEFAULT_BITS } from "../check/domain.ts";
import { pointWitness, type Witnessed, witnessOf } from "../check/witness.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Witness } from "../model/ends.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { boxText, middle, pairsOf } from "./boxes.ts";
import { Regularity } from "./encode.ts";
import type { Engine } from "./engine.ts";
import { repair, snap } from "./exact-point.ts";

/** A proved point of a system. */
export interface Found {
  readonly witness: Witness;
  /** The objective is at most this there. */
  readonly upper: number;
  readonly proof: string;
}

/** Shares of their size by which inequalities and bounds are to hold with room to spare, tried in turn. */
const MARGINS = [0, 1e-15, 1e-13, 1e-11, 1e-9];
const SNAP_TOLERANCES = [1e-5, 1e-9, 1e-13];
/** Exact elimination is tried up to this many equations. */
const MAX_REPAIRED = 60;

/** The Newton test on `box` with these unknowns: its certificate lines if it passes, and the Newton image either way. */
export function newtonTest(
  engine: Engine,
  box: Ranges,
  unknowns: readonly number[],
): { lines?: string; image: Ranges } {
  engine.box.set(box);
  engine.preference.fill(0);
  for (const i of unknowns) engine.preference[i] = box[2 * i + 1] - box[2 * i];
  const log: string[] = [];
  const passed = engine.logged(log, () => engine.kernel.testNewton()) === unknowns.length;
  return {
    lines: passed ? ` ${DEFAULT_BITS}${boxText(box, engine.size)}\n${log.join("\n")}\n` : undefined,
    image: engine.box.slice(),
  };
}

export function foundOf(witnessed: Witnessed, proof: string): Found {
  const upper = witnessed.value ? precise(DEFAULT_BITS).bounds(witnessed.value).hi : 0;
  return { witness: witnessOf(witnessed), upper, proof: proof.endsWith("\n") ? proof : `${proof}\n` };
}

/** `point` as an exact witness, if it is one. */
export function exactlyAt(engine: Engine, point: readonly Fraction[]): Found | undefined {
  const witnessed = pointWitness(engine.question.system, point);
  return witnessed && foundOf(witnessed, ["point", ...point.map(rationalNumeral)].join(" "));
}

export class Existence {
  private readonly equations: number[];
  /** The Newton image of the box that was last put to the test. */
  private image: Ranges | undefined;

  /** The proofs hold for every value that `ranges` allows the engine's given variables. */
  constructor(
    private readonly engine: Engine,
    private readonly ranges: Ranges = engine.outerBox(),
  ) {
    this.equations = engine.question.system.conditions.flatMap(({ relation }, j) => (relation === "=" ? [j] : []));
  }

  /** Puts the engine's point at `start` and its box on the points of `within` that a witness may take, less `margin`. */
  place(start: ArrayLike<number>, within?: Ranges, margin = 0): void {
    const { box, point, extents, given } = this.engine;
    for (let i = 0; i < extents.length; i++) {
      const { inner, integer } = extents[i];
      const room = margin * (1 + Math.abs(start[i]));
      let lo = Math.max(inner.lo + room, Math.min(within?.[2 * i] ?? -Infinity, inner.hi));
      let hi = Math.min(inner.hi - room, Math.max(within?.[2 * i + 1] ?? Infinity, inner.lo));
      if (given[i]) lo = hi = middle(this.ranges[2 * i], this.ranges[2 * i + 1]);
      else if (integer) lo = hi = Math.max(Math.ceil(lo - room), Math.min(Math.floor(hi + room), Math.round(start[i])));
      else if (lo > hi) lo = hi = middle(hi, lo);
      box[2 * i] = lo;
      box[2 * i + 1] = hi;
      point[i] = Math.max(lo, Math.min(hi, start[i]));
    }
  }

  /** A point near `start`, proved in doubles, whose objective `accepts`. */
  nearby(
    start: ArrayLike<number>,
    accepts: (upper: number) => boolean = () => true,
    margins = MARGINS,
  ): Found | undefined {
    const { engine } = this;
    for (const margin of margins) {
      this.place(start, undefined, this.equations.length > 0 && margin > 1e-14 ? margin : 0);
      if (!engine.kernel.restore(12, margin) || engine.kernel.pointViolation() > 1e-7) continue;
      const found = this.around(engine.point.slice());
      if (found && accepts(found.upper)) return found;
    }
    return undefined;
  }

  /** A simple rational point near `start`, proved exactly, whose objective `accepts`. */
  exactly(
    start: ArrayLike<number>,
    accepts: (upper: number) => boolean = () => true,
    repairs = true,
  ): Found | undefined {
    const { engine } = this;
    if (engine.given.some((given, i) => given && engine.question.system.variables[i].kind === "data")) return undefined;
    let last: Fraction[] = [];
    for (const tolerance of SNAP_TOLERANCES) {
      const point = snap(engine.extents, start, tolerance);
      if (last.length > 0 && point.every((x, i) => x.equals(last[i]))) continue;
      last = point;
      const tight = this.tightRows(
        point.map((x) => rational.approximate(x)),
        repairs ? 1e3 * tolerance : 0,
      );
      let found = tight && exactlyAt(engine, point);
      if (tight && !found && repairs) found = this.repaired(point, this.equations) ?? this.repaired(point, tight);
      if (found && accepts(found.upper)) return found;
    }
    return undefined;
  }

  /** The closed conditions that hold with equality within `reach` of `point`; undefined if one fails all round it. */
  private tightRows(point: readonly number[], reach: number): number[] | undefined {
    const { engine } = this;
    for (const [i, x] of point.entries()) {
      const radius = (reach + 4 * Number.EPSILON) * Math.max(reach > 0 ? 1 : 0, Math.abs(x));
      engine.box.set([x - radius, x + radius], 2 * i);
    }
    const tight: number[] = [];
    for (const [j, { relation }] of engine.question.system.conditions.entries()) {
      const { lo, hi } = engine.enclose(j);
      if (lo > 0 || (relation === "=" && hi < 0)) return undefined;
      if (hi >= 0 && relation !== "<") tight.push(j);
    }
    return tight;
  }

  private repaired(point: readonly Fraction[], rows: readonly number[]): Found | undefined {
    const { engine } = this;
    if (rows.length === 0 || rows.length > MAX_REPAIRED || engine.size > 4 * MAX_REPAIRED) return undefined;
    const movable = engine.extents.flatMap(({ integer, exactLo, exactHi }, i) =>
      integer || point[i] === exactLo || point[i] === exactHi ? [] : [i],
    );
    const moved =
      repair(engine.circuit, point, rows, movable) ?? repair(engine.circuit, point, rows, movable.toReversed());
    return moved && exactlyAt(engine, moved);
  }

  /** Proves a point in a small box round `point`: as many variables as there are equations move, and the rest stay. */
  private around(point: Float64Array): Found | undefined {
    const { engine } = this;
    const box = this.ranges.slice();
    for (const [i, x] of point.entries()) if (!engine.given[i]) box[2 * i] = box[2 * i + 1] = x;
    if (this.equations.length === 0) return this.confirm(box, []);
    engine.box.set(box);
    for (const [i, { inner, integer }] of engine.extents.entries()) {
      const room = Math.min(point[i] - inner.lo, inner.hi - point[i], 1e-3 * (1 + Math.abs(point[i])));
      engine.preference[i] = integer || engine.given[i] ? 0 : Math.max(room, 0);
    }
    engine.logged(undefined, () => engine.kernel.testNewton());
    const unknowns = [...point.keys()].filter((i) => engine.preference[i] < 0);
    let image: Ranges = engine.box.slice();
    for (let attempt = 0; attempt < 6; attempt++) {
      // Wide data make a wide box, which must grow slowly if it is to stay where the slopes are regular.
      for (const i of unknowns) {
        const reach = Math.max(point[i] - image[2 * i], image[2 * i + 1] - point[i]);
        const radius = reach * (reach > 1e-6 ? 1.2 : 3) + 4 * Number.EPSILON * Math.abs(point[i]) + 1e-100;
        box.set([point[i] - radius, point[i] + radius], 2 * i);
      }
      if (!unknowns.every((i) => box[2 * i + 1] - box[2 * i] < Infinity)) return undefined;
      const found = this.confirm(box, unknowns);
      if (found) return found;
      image = this.image ?? image;
    }
    return undefined;
  }

  /** The checks of `exists` in src/check/witness.ts, in doubles. */
  private confirm(box: Ranges, unknowns: readonly number[]): Found | undefined {
    const { engine } = this;
    const { lines, image } = newtonTest(engine, box, unknowns);
    this.image = image;
    const inside = engine.extents.every(({ inner, integer }, i) => {
      if (integer && !(box[2 * i] === box[2 * i + 1] && Number.isInteger(box[2 * i]))) return false;
      // The box covers a given range, but that an integer's range holds a whole number has to be shown.
      return (engine.given[i] && !integer) || (inner.lo <= box[2 * i] && box[2 * i + 1] <= inner.hi);
    });
    if (lines === undefined || !inside) return undefined;
    engine.box.set(box);
    const holds = engine.question.system.conditions.every(({ relation }, j) => {
      if (engine.kernel.isSolved(j)) return true;
      const { lo, hi, regularity } = engine.enclose(j);
      return (
        regularity >= Regularity.continuous && (relation === "<" ? hi < 0 : hi <= 0) && (relation !== "=" || lo >= 0)
      );
    });
    const { hi: upper, regularity } = engine.enclose(engine.circuit.objectiveRow);
    if (!holds || regularity < Regularity.continuous) return undefined;
    return { witness: { box: pairsOf(box, engine.size) }, upper, proof: `exists${lines}` };
  }
}
