import { interval as I } from "../../../../backends/interval.ts";
import type { Constraint, Problem } from "../../../model/problem.ts";
import type { Work } from "../../../model/work.ts";
import type { Approximation } from "../../approximation.ts";
import { supremum } from "../models/model.ts";
import { attempt, Unprovable } from "../unprovable.ts";
import { requireIntegralOrders } from "./orders.ts";
import { Pieces, type Residual } from "./pieces.ts";
import { cleared } from "./poles.ts";
import { Atlas, Region, type Side } from "./region.ts";
import { byForms } from "./whole.ts";

const MAX_REGIONS = 600;

/** The two parts of a region that has no model. Next to 0, where a power is the likely cause, the cut is uneven. */
function parts(region: Region, axis: number): Region[] {
  const { atlas, sides } = region;
  const side = sides[axis];
  const cut = I.from(side.from.lo === 0 ? side.to.lo / 16 : side.from.lo / 2 + side.to.lo / 2);
  const cell = atlas.cell(sides.map(({ piece }) => piece));
  return [
    { ...side, to: cut },
    { ...side, from: cut },
  ].map((half) => new Region(atlas, sides.with(axis, half), cell));
}

/** The regions on which a constraint must hold, first those next to the left ends. */
function regionsOf(atlas: Atlas, { left, right, at }: Constraint): Region[] {
  const { pieces, dependencies } = atlas;
  const free = [...dependencies.free(left), ...dependencies.free(right)];
  let choices: number[][] = [[]];
  const fixed = at && {
    axis: pieces.axisOf(at.variable),
    ...pieces.locate(Math.max(pieces.axisOf(at.variable), 0), at.value),
  };
  pieces.approximation.axes.forEach(({ variable, breaks }, axis) => {
    const all = free.includes(dependencies.variable(variable)) ? [...breaks.slice(1).keys()] : [0];
    choices = choices.flatMap((start) =>
      (fixed?.axis === axis ? [fixed.piece] : all).map((piece) => [...start, piece]),
    );
  });
  return choices.map((indices) => {
    const cell = atlas.cell(indices);
    if (!fixed || fixed.axis < 0) return cell;
    const point: Side = { piece: fixed.piece, from: fixed.share, to: fixed.share };
    return new Region(atlas, cell.sides.with(fixed.axis, point), cell);
  });
}

/** The residual from models on regions, which shrink towards the points where a term is not smooth. */
function* onRegions(pieces: Pieces): Work<Residual | undefined> {
  const { problem, approximation } = pieces;
  const atlas = new Atlas(pieces);
  const { graph } = atlas;
  const atZero = approximation.axes
    .filter((_, axis) => I.certainlyEqual(pieces.lowers[axis], I.zero))
    .map(({ variable }) => variable);
  const ofOperators = problem.nodes.flatMap((node) => ("variable" in node ? [pieces.axisOf(node.variable)] : []));
  let [bound, weight, count] = [0, 0, 0];
  for (const constraint of problem.constraints) {
    const { numerator, poles } = cleared(graph, graph.sub(constraint.left, constraint.right), new Set(atZero));
    weight = Math.max(weight, ...poles.values());
    const waiting = regionsOf(atlas, constraint).reverse();
    for (let region = waiting.pop(); region; region = waiting.pop()) {
      const here = region;
      const value = attempt(() => here.value(numerator));
      if (value) {
        bound = Math.max(bound, supremum(value));
        atlas.accuracy = Math.max(atlas.accuracy, bound / 100);
      } else {
        const spans = here.sides.map(({ from, to }) => to.lo - from.lo);
        const axis = Math.max(ofOperators[0] ?? spans.indexOf(Math.max(...spans)), 0);
        if (here.isShort(axis) || ++count > MAX_REGIONS) return undefined;
        waiting.push(...parts(here, axis).reverse());
      }
      yield {};
    }
  }
  return { bound, weight };
}

/** Bounds the residual of `approximation` over its whole domain, or throws `Unprovable`. */
export function* residualOf(
  problem: Problem,
  approximation: Approximation,
  stopped: () => string | undefined,
): Work<Residual> {
  const pieces = new Pieces(problem, approximation, stopped);
  requireIntegralOrders(problem);
  const { axes } = approximation;
  const substituted = axes.findIndex(({ power }) => power !== 1);
  if (substituted >= 0) {
    if (axes[substituted].breaks.length > 2)
      throw new Unprovable("the approximation has both pieces and a substitution");
    return byForms(pieces, substituted);
  }
  const isOnePolynomial = axes.length === 1 && axes[0].breaks.length === 2;
  const residual = (isOnePolynomial ? attempt(() => byForms(pieces, 0)) : undefined) ?? (yield* onRegions(pieces));
  if (!residual) throw new Unprovable("a term is unbounded or has no model");
  return residual;
}
