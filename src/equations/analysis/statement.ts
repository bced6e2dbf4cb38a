import { type Position, SureboundError } from "../../../backends/error.ts";
import { type Expr, operands, reachable } from "../../model/expression.ts";
import type { Constraint, Problem } from "../../model/problem.ts";
import { TooLarge } from "../quadrature/integrator.ts";
import { Calculus } from "../terms/calculus.ts";
import { Points, type Source, spaced } from "../terms/points.ts";
import { type IntegralTerm, parts, type Term, uses, within } from "../terms/term.ts";
import { type Span, shown, shownInterval } from "./domain.ts";
import { MAX_ORDER } from "./orders.ts";
import { dataSource, type Use, usesOf } from "./probes.ts";
import { Translator } from "./translate.ts";

/** An equation `term = 0`, or the objective. */
export interface Relation {
  readonly term: Term;
  readonly name: string;
  readonly position?: Position;
  /** For each axis, the coordinate at which it is imposed, or undefined if it holds along that axis. */
  readonly fixed: readonly (number | undefined)[];
  readonly uses: readonly Use[];
}

/** A problem as terms, with each relation checked on its own. */
export interface Statement {
  readonly terms: Calculus;
  readonly source: Source;
  readonly spans: readonly Span[];
  readonly names: readonly string[];
  readonly guesses: readonly (Term | undefined)[];
  readonly relations: readonly Relation[];
  /** What is minimised: the negative, for `maximize`. */
  readonly objective?: Relation;
  readonly position?: Position;
}

const MAX_DEPTH = 600;
/** The share of an interval by which rounding may take an argument outside it. */
const SLACK = 1e-12;

/** Runs `action`, and gives a refusal that names no place this one. */
export function located<T>(position: Position | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof TooLarge)
      throw new SureboundError("limit", "the integrals are too large to compute", position);
    if (!(error instanceof SureboundError) || error.line !== undefined) throw error;
    throw new SureboundError(error.code, error.message, position);
  }
}

function refuseDeep({ nodes }: Problem, root: Expr): void {
  const depths = new Map<Expr, number>();
  for (const k of reachable(nodes, [root])) {
    depths.set(k, 1 + Math.max(0, ...operands(nodes[k]).map((operand) => depths.get(operand) ?? 0)));
  }
  if ((depths.get(root) ?? 0) > MAX_DEPTH) {
    throw new SureboundError("limit", `a function equation may be at most ${MAX_DEPTH} operations deep`);
  }
}

export const slackOf = (span: Span): number => SLACK * span.length + 2 ** -50 * Math.abs(span.lower);

/** The first axis along which a relation does not hold, or -1 for an equation on the whole domain. */
export const sideOf = (relation: Relation): number => relation.fixed.findIndex((value) => value !== undefined);

/** The integrals of unknowns in some relations. */
export function integralsOf(relations: readonly Relation[]): IntegralTerm[] {
  const roots = relations.map(({ term }) => term);
  const live = within(roots, (term) => (term.live ? parts(term) : []));
  return [...live].filter((term): term is IntegralTerm => term.op === "integral" && term.live);
}

export function statementOf(problem: Problem, spans: readonly Span[]): Statement {
  const { goal, unknowns = [], position } = problem;
  const terms = new Calculus();
  const source = dataSource(terms);
  const names = unknowns.map(({ name }) => name);
  const translator = new Translator(problem, spans, terms);
  const termOf = (expr: Expr) => {
    refuseDeep(problem, expr);
    return translator.term(expr);
  };

  const relation = (term: Term, name: string, at: readonly (number | undefined)[], place?: Position): Relation => {
    if (!term.live) throw new SureboundError("value", `${name} does not depend on any unknown function`);
    const fixed = spans.map((_, k) => at[k] ?? (uses(term, k) ? undefined : 0));
    const count = spans.length === 1 ? 33 : 9;
    const grid = Points.grid(
      spans.map(({ length }, k) => (fixed[k] === undefined ? spaced(0, length, count) : [fixed[k]])),
    );
    const found = [...usesOf(terms, term, grid, source)];
    for (const { sample, points } of found) {
      if (sample.orders.some((order) => order > MAX_ORDER)) {
        throw new SureboundError("limit", `the order of a derivative in ${name} is over the limit of ${MAX_ORDER}`);
      }
      spans.forEach((span, k) => {
        const beyond = (t: number) => Math.max(-t, t - span.length);
        const worst = points.values(sample.args[k], source).reduce((a, b) => (beyond(b) > beyond(a) ? b : a), 0);
        if (beyond(worst) <= slackOf(span)) return;
        const where = `${span.name} = ${shown(span.lower + worst)}, outside its interval ${shownInterval(span)}`;
        throw new SureboundError("value", `${name} uses ${names[sample.unknown]} at ${where}`);
      });
    }
    return { term, name, position: place, fixed, uses: found };
  };

  const placeOf = ({ at, name }: Constraint): (number | undefined)[] => {
    if (at === undefined) return [];
    const axis = spans.findIndex(({ variable }) => variable === at.variable);
    const value = termOf(at.value);
    if (axis < 0 || value.op !== "number") {
      throw new SureboundError("value", `"at" takes a variable of the unknown functions and a constant`);
    }
    const span = spans[axis];
    const t = value.value - span.lower;
    if (!(t >= -slackOf(span) && t <= span.length + slackOf(span))) {
      const where = `${span.name} = ${shown(value.value)}, outside the interval ${shownInterval(span)}`;
      throw new SureboundError("value", `${name} is imposed at ${where}`);
    }
    return spans.map((_, k) => (k === axis ? Math.min(Math.max(t, 0), span.length) : undefined));
  };

  const relations = problem.constraints.map((constraint) =>
    located(constraint.position, () => {
      const name = `constraint ${constraint.name}`;
      if (constraint.relation !== "=") {
        throw new SureboundError(
          "unsupported",
          `${name} is an inequality; with unknown functions each must be an equation`,
        );
      }
      const term = terms.sub(termOf(constraint.left), termOf(constraint.right));
      return relation(term, name, placeOf({ ...constraint, name }), constraint.position);
    }),
  );
  const objective = located(position, () => {
    if (goal.kind === "solve") return undefined;
    if (goal.kind !== "minimize" && goal.kind !== "maximize") {
      throw new SureboundError("goal", `a problem with unknown functions takes "solve", "minimize" or "maximize"`);
    }
    const term = termOf(goal.objective);
    const free = spans.find((_, k) => uses(term, k));
    if (free) throw new SureboundError("goal", `the objective must be one number, but it varies with ${free.name}`);
    return relation(goal.kind === "minimize" ? term : terms.unary("neg", term), "the objective", [], position);
  });
  const guesses = unknowns.map(({ guess }) =>
    guess === undefined ? undefined : located(position, () => termOf(guess)),
  );
  return { terms, source, spans, names, guesses, relations, objective, position };
}
