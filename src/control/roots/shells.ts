// The margin as Piazzi and Visioli find it: interval tests of positivity on annular shells round the centre.

import { SureboundError } from "../../../backends/error.ts";
import { type Interval, interval } from "../../../backends/interval.ts";
import { rational } from "../../../backends/rational.ts";
import type { Family } from "../../model/control/roots.ts";
import type { Scaling } from "../../model/control/scaling.ts";
import { gradient } from "../../model/derivative.ts";
import { evaluateNode } from "../../model/evaluate.ts";
import { type Expr, type Node, reachable } from "../../model/expression.ts";
import type { System } from "../../model/system.ts";
import type { Context, Work } from "../../model/work.ts";
import { middle } from "../../search/boxes.ts";
import { likelySign } from "./stability.ts";

export const SHELL_FORMS = ["natural", "baumann"] as const;
export type ShellForm = (typeof SHELL_FORMS)[number];

const MAX_SHELL_BOXES = 200_000;
const BOXES_PER_PAUSE = 200;
const MAX_FACTOR = 1e18;

const at = (x: number): Interval => ({ lo: x, hi: x });

/** A function of the coordinates in which the box scaled by r is the cube from -r to r. */
class Test {
  private readonly order: Expr[];
  private readonly slopeOrder: Expr[];
  private readonly values: Interval[] = [];

  constructor(
    private readonly nodes: readonly Node[],
    private readonly root: Expr,
    private readonly slopes: readonly Expr[] | undefined,
  ) {
    this.order = reachable(nodes, [root]);
    this.slopeOrder = reachable(nodes, [root, ...(slopes ?? [])]);
  }

  private run(order: readonly Expr[], box: readonly Interval[]): Interval {
    for (const k of order) this.values[k] = evaluateNode(interval, this.nodes[k], this.values, box);
    return this.values[this.root];
  }

  natural(box: readonly Interval[]): Interval {
    return this.run(this.order, box);
  }

  /**
   * Whether it is positive on `box`, and the point to try if not. Baumann's centre makes the lower end of the mean
   * value form greatest: an end where the slope has one sign, and else the point at which both ends lose as much.
   */
  examine(box: readonly Interval[]): { positive: boolean; centre: Interval[] } {
    const range = this.run(this.slopeOrder, box);
    const positive = interval.isDefined(range) && range.lo > 0;
    const slopes = this.slopes?.map((slope) => this.values[slope]);
    const isSmooth =
      interval.isDefined(range) && slopes?.every((slope) => interval.isDefined(slope) && interval.isBounded(slope));
    if (positive || !slopes || !isSmooth) return { positive, centre: box.map(({ lo, hi }) => at(middle(lo, hi))) };
    const centre = box.map(({ lo, hi }, i) => {
      const slope = slopes[i];
      const best = slope.lo >= 0 ? lo : slope.hi <= 0 ? hi : (slope.hi * lo - slope.lo * hi) / (slope.hi - slope.lo);
      return at(best > lo ? Math.min(best, hi) : lo);
    });
    const form = slopes.reduce(
      (sum, slope, i) => interval.add(sum, interval.mul(slope, interval.sub(box[i], centre[i]))),
      this.natural(centre),
    );
    return { positive: form.lo > 0 && !interval.isEmpty(form), centre };
  }
}

/** Boxes that cover the points whose largest coordinate is between `inner` and `outer` in magnitude. */
function shell(count: number, inner: number, outer: number): Interval[][] {
  const side = (i: number, k: number, part: Interval): Interval =>
    k === i ? part : k < i ? { lo: -inner, hi: inner } : { lo: -outer, hi: outer };
  const parts = [
    { lo: -outer, hi: -inner },
    { lo: inner, hi: outer },
  ];
  return [...Array(count).keys()].flatMap((i) =>
    parts.map((part) => Array.from({ length: count }, (_, k) => side(i, k, part))),
  );
}

/** The factor of a point of the shell where `test` is not positive; "positive"; or "open". */
function* onShell(test: Test, boxes: Interval[][], context: Context): Work<number | "positive" | "open"> {
  for (let next = 0; next < boxes.length; next++) {
    context.counts.boxes = (context.counts.boxes ?? 0) + 1;
    if (next % BOXES_PER_PAUSE === BOXES_PER_PAUSE - 1) yield {};
    if (next >= MAX_SHELL_BOXES || context.stopped()) return "open";
    const box = boxes[next];
    const { positive, centre } = test.examine(box);
    if (positive) continue;
    const value = test.natural(centre);
    if (interval.isDefined(value) && value.hi <= 0) return Math.max(...centre.map(({ lo }) => Math.abs(lo)));
    const i = box.reduce((widest, { lo, hi }, k) => (hi - lo > box[widest].hi - box[widest].lo ? k : widest), 0);
    const cut = middle(box[i].lo, box[i].hi);
    boxes.push(box.with(i, { lo: box[i].lo, hi: cut }), box.with(i, { lo: cut, hi: box[i].hi }));
  }
  return "positive";
}

/**
 * Factors between which the first of the leading coefficient and the tests stops being positive. The family is stable
 * up to the lower one if it is at the centre, and has defined coefficients.
 */
export function* shellBracket(
  family: Family,
  domain: System,
  scaling: Scaling,
  form: ShellForm,
  context: Context,
): Work<[number, number]> {
  const { terms, degree } = family;
  if (domain.conditions.length > 0 || domain.variables.some(({ kind }) => kind !== "real")) {
    throw new SureboundError("usage", "the method shells takes no constraints, integers or interval literals");
  }
  const point = domain.variables.map(({ lower }) => lower);
  for (const [k, { index, centre, radius }] of scaling.axes.entries())
    point[index] = terms.add(centre, terms.mul(radius, terms.graph.variable(k)));
  const centre = scaling.by(rational.zero);
  const sign = likelySign(family, centre, degree);
  const minors = family.tests(degree);
  const failures = [
    family.notLeading(centre, degree, sign),
    ...minors.map((minor) => family.failing(centre, sign, minor, minor.in("expanded") ?? (minor.in("nested") as Expr))),
  ];
  const tests = failures.map(({ conditions }) => {
    const root = terms.copy(terms.nodes, conditions[0].expression, point);
    return new Test(
      terms.nodes,
      root,
      form === "baumann" ? gradient(terms.graph, root, [...scaling.axes.keys()]) : undefined,
    );
  });
  let [lower, upper, step] = [0, Infinity, 1];
  while (lower < MAX_FACTOR && upper - lower > 0.5 * context.tolerance * Math.max(1, lower) && !context.stopped()) {
    const outer = Math.min(lower + step, lower / 2 + upper / 2);
    if (!(lower < outer && outer < upper)) break;
    let outcome: number | "positive" | "open" = "positive";
    for (const test of tests)
      if (outcome === "positive") outcome = yield* onShell(test, shell(scaling.axes.length, lower, outer), context);
    if (outcome === "positive") [lower, step] = [outer, 2 * step];
    else if (outcome === "open") step = (outer - lower) / 2;
    else upper = outcome;
    if (step < 1e-3 * Math.max(context.tolerance, 1e-13)) break;
  }
  return [lower, upper];
}
