import Fraction from "fraction.js";
import { interval as I } from "../../../../backends/interval.ts";
import { type Expr, Graph, type Node } from "../../../model/expression.ts";
import type { Constraint, Problem } from "../../../model/problem.ts";
import { derivative } from "../forms/calculus.ts";
import { type Form, NOUGHT, orderOf, productOf, shifted, signOf } from "../forms/form.ts";
import { Translator, type Unknown, type VaryingPowers } from "../forms/translate.ts";
import { rangeOf } from "../models/elementary.ts";
import { add, constant, exactly, type Model, mul, supremum, transpose } from "../models/model.ts";
import { powerOfZ } from "../models/power.ts";
import { atW, between, compose } from "../models/substitute.ts";
import { settingOf } from "../prepare.ts";
import { rebuilt } from "../rebuild.ts";
import { residualForm } from "../reduce.ts";
import { Evaluator } from "../space.ts";
import { SMOOTH_ENOUGH, substitutionFor } from "../substitution.ts";
import { Unprovable } from "../unprovable.ts";
import { differentiated } from "./differentiate.ts";
import { ceilingOf } from "./orders.ts";
import type { Pieces, Residual } from "./pieces.ts";
import { cleared } from "./poles.ts";

/** A function of one variable, as the models of its derivatives by that axis's z. Any other variable is w. */
type Known = (order: number) => Model;

/** A problem in one variable, in functions that are known. */
interface Line {
  readonly problem: Problem;
  readonly functions: readonly Known[];
  readonly weight: number;
  /** An expression with the hidden variable put back. */
  readonly revealed: (expr: Expr) => Expr;
}

/** The problem along `axis`, on one piece of the other axis, whose variable and derivatives hide in the functions. */
function lineOf(pieces: Pieces, axis: number, piece: number): Line {
  const { problem, approximation } = pieces;
  const other = 1 - axis;
  const [own, hidden] = [axis, other].map((k) => approximation.axes[k].variable);
  const graph = new Graph(problem.nodes);
  const [from, to] = pieces.breaks(other).slice(piece);
  const share = transpose(between(exactly(from), exactly(to)));
  const functions: Known[] = [() => add(constant(pieces.lowers[other]), mul(constant(pieces.lengths[other]), share))];
  const start = problem.variables[own].lower ?? graph.constant(NOUGHT);

  const flattened = ({ unknown, orders, args }: Node & { op: "apply" }): Expr => {
    const [here, there] = [own, hidden].map((variable) => problem.unknowns?.[unknown].variables.indexOf(variable) ?? 0);
    const fixed = args[there] === coordinate ? undefined : pieces.locate(other, args[there]);
    const inOrder = <T>(mine: T, theirs: T): T[] => (axis === 0 ? [mine, theirs] : [theirs, mine]);
    functions.push((order) => {
      const whole = pieces.derivative(unknown, inOrder(0, fixed?.piece ?? piece), inOrder(order, orders[there]));
      const turned = axis === 0 ? whole : transpose(whole);
      if (!fixed) return turned;
      const [low, high] = pieces.breaks(other).slice(fixed.piece);
      return atW(turned, I.div(I.sub(fixed.share, I.from(low)), I.sub(I.from(high), I.from(low))));
    });
    return graph.node({ op: "apply", unknown: functions.length - 1, orders: [orders[here]], args: [args[here]] });
  };
  const coordinate = graph.node({ op: "apply", unknown: 0, orders: [0], args: [start] });

  let weight = 0;
  const singular = new Set(I.certainlyEqual(pieces.lowers[other], I.zero) ? [hidden] : []);
  const constraints = problem.constraints.map((constraint): Constraint => {
    const expanded = differentiated(graph, graph.sub(constraint.left, constraint.right), own, 0);
    const { numerator, poles } = cleared(graph, expanded, singular);
    weight = Math.max(weight, ...poles.values());
    const isAcross = constraint.at?.variable === hidden;
    const left = rebuilt(graph, numerator, (node) => {
      if (node.op === "integral" || ("variable" in node && node.variable !== own)) {
        throw new Unprovable("an operator in two variables has no model");
      }
      if (node.op === "var" && node.index === hidden) return isAcross ? constraint.at?.value : coordinate;
      return node.op === "apply" ? flattened(node) : undefined;
    });
    return { ...constraint, left, right: graph.constant(NOUGHT), at: isAcross ? undefined : constraint.at };
  });
  const revealed = (expr: Expr): Expr =>
    rebuilt(graph, expr, (node) => (node.op === "apply" && node.unknown === 0 ? graph.variable(hidden) : undefined));
  return { problem: { ...problem, nodes: graph.nodes, constraints }, functions, weight, revealed };
}

function alongLine(pieces: Pieces, axis: number, { problem, functions, weight, revealed }: Line): Residual {
  const { variable, power: given } = pieces.approximation.axes[axis];
  const { setting, spaceOf } = settingOf(problem, variable, true, pieces.stopped);
  const { algebra } = setting;
  const root = new Fraction(1n, BigInt(given));
  const jets = functions.map(
    (_, index): Unknown => ({
      isFractional: false,
      derivative(order) {
        let form = algebra.lone({ kind: "jet", index, order: NOUGHT, root });
        for (let k = 0; order.compare(k) > 0; k++) form = derivative(algebra, form);
        return form;
      },
    }),
  );
  const evaluatorIn = (length: Form, multiple: number): Evaluator =>
    new Evaluator(spaceOf(length, multiple * given), (jet) => {
      if (jet.kind !== "jet") throw new Unprovable("a term has no value");
      const values = functions[jet.index](Number(jet.order.n));
      return multiple === 1 ? values : compose(values, powerOfZ(I.from(multiple)));
    });
  // An exponent that varies is split so that what is left of it makes a smooth power of this z.
  const smooth = Math.ceil(SMOOTH_ENOUGH / given);
  let varies = false;
  const varying: VaryingPowers = {
    ceiling: (order) => ceilingOf(problem, revealed(order)),
    floor(form, length) {
      const [{ lo, hi }, power] = [rangeOf(evaluatorIn(length, smooth).form(form)), smooth * given];
      varies = true;
      return new Fraction(Math.floor(lo * power - Math.max(SMOOTH_ENOUGH, (hi - lo) * power))).div(power);
    },
  };
  // On one plain polynomial, regions bound a variable order without any weight.
  const translator = new Translator(given > 1 ? { ...setting, varying } : setting, jets);
  const written = problem.constraints.map((constraint) => residualForm(translator, constraint));
  const orders = written.map((form) => (signOf(orderOf(form)) < 0 ? orderOf(form).neg() : NOUGHT));
  const forms = written.map((form, k) => shifted(form, orders[k]));
  const obligations = [...translator.obligations.keys()].map((factor) => productOf([factor]));
  const estimate = (form: Form): number => I.mid(spaceOf(translator.length, 1).constant(form));
  const evaluator = evaluatorIn(
    translator.length,
    varies ? smooth : Math.ceil(substitutionFor([...forms, ...obligations], estimate).power / given),
  );
  evaluator.requireDefined(translator.obligations);
  const bound = Math.max(...forms.map((form) => supremum(evaluator.form(form))));
  return { bound, weight: Math.max(weight, ...orders.map((order) => order.valueOf())) };
}

/**
 * The residual of an approximation that is one polynomial along `axis`, from forms, which take singular kernels and any power of that variable exactly.
 */
export function byForms(pieces: Pieces, axis: number): Residual {
  const { problem, approximation } = pieces;
  if (approximation.axes.length === 1) {
    const functions = approximation.functions.map(
      (_, unknown): Known =>
        (order) =>
          pieces.derivative(unknown, [0], [order]),
    );
    return alongLine(pieces, 0, { problem, functions, weight: 0, revealed: (expr) => expr });
  }
  if (approximation.axes[1 - axis].power !== 1) throw new Unprovable("both variables are singular");
  const parts = pieces
    .breaks(1 - axis)
    .slice(1)
    .map((_, piece) => alongLine(pieces, axis, lineOf(pieces, axis, piece)));
  return {
    bound: Math.max(...parts.map(({ bound }) => bound)),
    weight: Math.max(...parts.map(({ weight }) => weight)),
  };
}
