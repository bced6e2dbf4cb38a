// The method `bernstein`. Doubles propose weights, and the checker's own rule, in intervals, decides.
import { float } from "../../../backends/float.ts";
import { type Interval, interval } from "../../../backends/interval.ts";
import { checkDegrees } from "../../bernstein/arguments.ts";
import { bernsteinCoefficients } from "../../check/bernstein.ts";
import { Bases, cappedBound, withCuts } from "../../check/bernstein-caps.ts";
import { combination } from "../../check/bernstein-members.ts";
import { conclude } from "../../check/bernstein-products.ts";
import { FastSimplex } from "../../lp/simplex/fast.ts";
import type { Ranges } from "../../model/contractor.ts";
import { doubleNumeral } from "../../model/numerals.ts";
import { mapCoefficients, type Polynomial } from "../../model/polynomial.ts";
import { highestDegrees } from "../constraints.ts";
import { finiteHint } from "../inequalities.ts";
import { fill, nominalPoint, type Proposal, propose, type Relaxation } from "../weights.ts";
import { endsOf, frameText, type MethodContractor, narrowTo, type Setting, sidesOf } from "./setting.ts";

/** The entries of a tableau that may be updated for one box: a fraction of a second. */
const MAX_WORK = 2e8;

const hint = (x: Interval) => finiteHint(interval, x);

/** Bounds the objective, or discards the box, by a relaxation in the basis that all members share. */
export class InequalityContractor implements MethodContractor {
  candidate: Float64Array | undefined;
  private readonly simplex = new FastSimplex();
  private readonly polynomials: Polynomial<number>[];
  private readonly hints: Bases<number>;
  private readonly bases: Bases<Interval>;

  constructor(
    private readonly setting: Setting,
    private readonly relaxation: Relaxation,
    raise: number,
  ) {
    this.polynomials = setting.locals.map((_, index) => mapCoefficients(setting.enclosed(index), hint));
    const least = highestDegrees(this.polynomials, setting.members.variables.length);
    const degrees = least.map((d, i) => (d > 0 && i < setting.free ? d + raise : d));
    checkDegrees(degrees, least);
    this.hints = new Bases(float, degrees);
    this.bases = new Bases(interval, degrees);
  }

  contract(box: Ranges, log?: string[]): boolean {
    const { setting, hints, bases, relaxation } = this;
    const { members, locals } = setting;
    const frame = endsOf(box);
    const proposal = this.propose(box);
    this.candidate = undefined;
    if (!proposal) return true;
    const bounded = proposal.feasible && members.count > members.objective;
    const weights = [...[...proposal.weights, bounded ? 1 : 0].entries()].filter(([, weight]) => weight !== 0);
    const parts = weights.map(([member, weight]) => [locals[member], interval.from(weight)] as const);
    const sum = bernsteinCoefficients(interval, combination(interval, parts, members.variables), frame, bases.degrees);
    const cuts = proposal.cuts.map(([cut, weight]) => [cut, interval.from(weight)] as const);
    const patch = withCuts(bases, sum, cuts);
    const { last, z } = fill(hints, patch.coefficients.map(hint), relaxation);
    const pivot = patch.coefficients[last].lo;
    if (!Number.isFinite(pivot)) return true;
    if (proposal.feasible) {
      const shares = nominalPoint(float, proposal.z ?? z, bases.degrees);
      this.candidate = Float64Array.from(shares, (t, i) => (1 - t) * box[2 * i] + t * box[2 * i + 1]);
    }
    const sides = sidesOf(box);
    conclude(
      interval,
      sides,
      undefined,
      bounded ? interval.one : interval.zero,
      cappedBound(bases, patch, interval.from(pivot)),
    );
    const outcome = narrowTo(box, sides, 0);
    if (outcome !== "same" && log) {
      const words = [
        ["bernstein-caps", frameText(box), bases.degrees, doubleNumeral(pivot), weights.length],
        weights.map(([member, weight]) => [member, doubleNumeral(weight)]),
        proposal.cuts.map(([cut, weight]) => [doubleNumeral(weight), cut.degrees, cut.index]),
      ];
      log.push(words.flat(3).join(" "));
    }
    return outcome !== "empty";
  }

  /** Undefined if a coefficient overflows. */
  private propose(box: Ranges): Proposal<number> | undefined {
    const { hints, simplex, relaxation } = this;
    const { members } = this.setting;
    if (relaxation < 2 && members.objective === 0) return { feasible: true, weights: [], cuts: [] };
    const sides = members.variables.map((i) => [box[2 * i], box[2 * i + 1]] as const);
    const patches = this.polynomials.map((p) => bernsteinCoefficients(float, p, sides, hints.degrees).coefficients);
    if (!patches.every((patch) => patch.every((b) => Math.abs(b) < 1e300))) return undefined;
    const objective = patches.at(members.objective) ?? hints.caps().map(() => 0);
    const constraints = patches
      .slice(0, members.objective)
      .map((coefficients, j) => ({ coefficients, equality: members.isEquality(j) }));
    const cutoff = members.count > members.objective ? box[box.length - 1] : Infinity;
    return propose(
      {
        bases: hints,
        simplex(program) {
          simplex.load(program);
          return simplex;
        },
        enough: (estimate, work) => estimate > cutoff || work > MAX_WORK || this.setting.stopped(),
      },
      { objective, constraints },
      relaxation,
    );
  }
}
