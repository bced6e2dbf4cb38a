// The methods `polytope` and `rlt`. The simplex proposes weights, and the checker's own rule, in doubles, decides.
import { type Interval, interval } from "../../../backends/interval.ts";
import type { Box } from "../../check/bernstein.ts";
import { commonDegrees } from "../../check/bernstein-members.ts";
import {
  conclude,
  onUnitBox,
  Products,
  residualBound,
  type Target,
  type UnitPolynomial,
  unitTarget,
} from "../../check/bernstein-products.ts";
import { FastSimplex } from "../../lp/simplex/fast.ts";
import type { SimplexStatus } from "../../lp/simplex/program.ts";
import type { Ranges } from "../../model/contractor.ts";
import { doubleNumeral } from "../../model/numerals.ts";
import { mapCoefficients, type Polynomial, totalDegree } from "../../model/polynomial.ts";
import { checkUnitSize, memberOf, type ProductRow, polytopeProducts, rltProducts, UnitProgram } from "../products.ts";
import { endsOf, frameText, type MethodContractor, narrowTo, type Setting, sidesOf } from "./setting.ts";

const PIVOTS_PER_BURST = 200;
/** A coordinate of an earlier solution that is this near an end shows that the end cannot move. */
const AT_END = 1e-6;

const targetText = (target: Target | undefined): string =>
  target ? `${target.sign < 0 ? "-" : ""}x${target.variable}${target.power === 2 ? "^2" : ""}` : "0";

class ProductContractor implements MethodContractor {
  candidate: Float64Array | undefined;
  private readonly simplex = new FastSimplex();
  private readonly expander = new Products(interval);
  private readonly polynomials: Polynomial<Interval>[];
  private readonly products: readonly string[];
  private readonly targets: readonly Target[];

  /** `plan` gets the monomials of the members, and returns the rows beside the objective's and what to bound. */
  constructor(
    private readonly setting: Setting,
    plan: (monomials: ReadonlySet<string>) => { products: string[]; targets: Target[] },
  ) {
    const { members, locals } = setting;
    for (const [index, local] of locals.entries()) checkUnitSize(local.polynomial, setting.nameOf(index));
    this.polynomials = locals.map((local) => mapCoefficients(local.polynomial, (c) => interval.from(c)));
    const anyBox = members.variables.map(() => [interval.zero, interval.one] as const);
    const { products, targets } = plan(new Set(this.onFrame(anyBox).flatMap((p) => [...p.keys()])));
    this.products = members.count > members.objective ? [...products, `c${members.objective}`] : products;
    this.targets = targets;
  }

  private onFrame(frame: Box<Interval>): UnitPolynomial<Interval>[] {
    return this.polynomials.map((p, index) => onUnitBox(interval, p, frame, this.setting.locals[index].variables));
  }

  contract(box: Ranges, log?: string[]): boolean {
    this.candidate = undefined;
    const { simplex, products, setting } = this;
    const { members } = setting;
    const frame = endsOf(box);
    const words = log && ["bernstein-products", ...frameText(box)];
    const onFrame = this.onFrame(frame);
    if (onFrame.some((p) => [...p.values()].some((c) => !interval.isBounded(c)))) return true;
    const rows: ProductRow<Interval>[] = products.map((product) => ({
      polynomial: this.expander.expand(product, (index) => onFrame[index]),
      equality: members.isEquality(memberOf(product) ?? members.objective),
    }));
    const objective = onFrame.at(members.objective);
    const program = new UnitProgram(interval, rows, []);
    simplex.load(program);
    const last = rows.length - 1;
    if (objective) simplex.setRowBounds(last, {});
    const reached = new Set<string>();
    let changed = false;

    /** Minimises `costs`, and narrows the box by what the weights prove about `target`. False if nothing is left. */
    const bound = (target: Target | undefined, costs: UnitPolynomial<Interval>): boolean => {
      simplex.setObjective(program.costs(costs));
      const feasible = this.solve(rows.length + program.bounds.length) !== "infeasible";
      const weights = simplex
        .multipliers()
        .map((y, k) => (!Number.isFinite(y) || (y < 0 && !rows[k].equality) ? 0 : y));
      if (feasible && costs === objective) weights[last] = 1;
      const goal = feasible ? target : undefined;
      const used = [...weights.keys()].filter((k) => weights[k] !== 0);
      const summands = used.map((k) => [rows[k].polynomial, interval.from(weights[k])] as const);
      const sides = sidesOf(box);
      const share = interval.from(objective ? weights[last] : 0);
      conclude(interval, sides, goal, share, residualBound(interval, unitTarget(interval, goal, frame), summands));
      const outcome = narrowTo(box, sides, setting.free);
      changed ||= outcome !== "same";
      if (outcome !== "same")
        words?.push(
          targetText(goal),
          `${used.length}`,
          ...used.map((k) => `${products[k]} ${doubleNumeral(weights[k])}`),
        );
      if (feasible) this.notePoint(program, frame, reached, costs === objective);
      return outcome !== "empty";
    };

    let alive = bound(undefined, objective ?? new Map());
    const cutoff = box[box.length - 1];
    if (objective && cutoff < Infinity) {
      simplex.setRowBounds(last, { lower: interval.sub(objective.get("") ?? interval.zero, interval.from(cutoff)) });
      reached.clear();
    }
    for (const target of this.targets) {
      if (!alive || setting.stopped()) break;
      if (!reached.has(targetText(target))) alive = bound(target, unitTarget(interval, target, frame));
    }
    if (words && changed) log.push(words.join(" "));
    return alive;
  }

  /** Rounding could keep a simplex from ending, so it is given up after many pivots for each of its `lines`. */
  private solve(lines: number): SimplexStatus {
    for (let left = 20 * lines; ; left -= PIVOTS_PER_BURST) {
      const status = this.simplex.solve(PIVOTS_PER_BURST);
      if (status !== "stalled" || left <= 0 || this.setting.stopped()) return status;
    }
  }

  /** Notes the ends that the simplex's solution reaches, and offers that solution if it is the objective's. */
  private notePoint(program: UnitProgram<Interval>, frame: Box<Interval>, reached: Set<string>, offer: boolean): void {
    const solution = this.simplex.point();
    const shares = frame.map((_, i) => solution[program.columns.get(`${i}`) ?? -1] ?? 0.5);
    for (const [i, t] of shares.entries())
      if (t < AT_END || t > 1 - AT_END) reached.add(t < AT_END ? `x${i}` : `-x${i}`);
    if (offer) this.candidate = Float64Array.from(shares, (t, i) => (1 - t) * frame[i][0].lo + t * frame[i][1].lo);
  }
}

const conditionsOf = ({ locals, members }: Setting) => locals.slice(0, members.objective);

/** Bounds the objective and narrows every variable on the Bernstein polytope. */
export function polytopeContractor(setting: Setting, squareRoots: boolean): MethodContractor {
  return new ProductContractor(setting, (monomials) => {
    const targets = setting.members.variables.slice(0, setting.free).flatMap((variable) => {
      const powers = [1, 2].filter((n) =>
        n === 1 ? monomials.has(`${variable}`) : squareRoots && monomials.has(`${variable}.${variable}`),
      );
      return powers.flatMap((power) => [1, -1].map((sign) => ({ sign, variable, power })));
    });
    return { products: [...conditionsOf(setting).map((_, j) => `c${j}`), ...polytopeProducts(monomials)], targets };
  });
}

/** Bounds the objective, or discards the box, by all products of `raise` more factors than the highest degree. */
export function rltContractor(setting: Setting, raise: number): MethodContractor {
  return new ProductContractor(setting, () => {
    const { variables } = commonDegrees(setting.locals);
    const highest = setting.locals.reduce((most, local) => Math.max(most, totalDegree(local.polynomial)), 0);
    const shapes = conditionsOf(setting).map((local, j) => ({
      degree: totalDegree(local.polynomial),
      equality: setting.members.isEquality(j),
    }));
    return { products: rltProducts(variables, variables.length === 0 ? 0 : highest + raise, shapes), targets: [] };
  });
}
