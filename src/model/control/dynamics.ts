// The questions that a Lyapunov function of `ode` lines comes down to.
import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../../backends/error.ts";
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { rational } from "../../../backends/rational.ts";
import { gradient } from "../derivative.ts";
import { evaluate, exactValue } from "../evaluate.ts";
import { type Expr, mapOperands, reachable } from "../expression.ts";
import { polynomialExpression } from "../polynomial.ts";
import type { Problem } from "../problem.ts";
import { systemOf } from "../questions.ts";
import type { System } from "../system.ts";
import { determinantByMinors, type Exact, expandAll, written } from "./expansion.ts";
import { matrixOfForm } from "./forms.ts";
import { Minor } from "./minor.ts";
import { outerRanges, RANGE_BITS } from "./polytope.ts";
import { type Square, Terms } from "./terms.ts";

/** The origin is inside the constraints if they hold while no state is further from 0 than 2 to this power. */
const NEAR_EXPONENT = -256;

/** The variables with an `ode` line are the states. The others are parameters, constant in time. */
export class Dynamics {
  readonly terms: Terms;
  readonly domain: System;
  readonly states: readonly number[];
  readonly rates: readonly Expr[];
  /** The sum of the squares of the states. */
  readonly norm: Expr;
  private readonly position: Position | undefined;

  constructor({ odes = [], ...problem }: Problem) {
    const system = systemOf(problem);
    const terms = new Terms(system.nodes);
    const sorted = odes.toSorted((a, b) => a.variable - b.variable);
    this.position = problem.position;
    this.terms = terms;
    this.domain = terms.where(system);
    this.states = sorted.map(({ variable }) => variable);
    this.rates = sorted.map(({ rate }) => rate);
    this.norm = terms.sum(this.states.map((v) => terms.graph.pown(terms.graph.variable(v), 2)));
    for (const v of this.states) {
      const { name, kind, lower, upper } = system.variables[v];
      const holdsOrigin = (this.reach(lower, -1)?.s ?? 1n) > 0n && (this.reach(upper, 1)?.s ?? 1n) > 0n;
      if (kind === "real" && holdsOrigin) continue;
      const cause =
        kind === "real" ? "its interval must hold 0; shift the equilibrium to the origin" : "it cannot be an integer";
      throw new SureboundError("value", `${JSON.stringify(name)} is a state, so ${cause}`, problem.position);
    }
    if (problem.goal.kind === "margin") throw new SureboundError("goal", "a margin needs a matrix", problem.position);
    // A function that falls on one side of the origin says nothing of the paths on the other.
    if (problem.goal.kind === "stable" && !this.surroundsOrigin()) {
      const cause = "the origin must be strictly inside the bounds and constraints of the states for it to be stable";
      throw new SureboundError("value", `${cause}; "find lyapunov(2)" asks only about their points`, problem.position);
    }
  }

  /** An enclosure of `root` for all parameters, with each state in `range`. */
  private enclose(root: Expr, range: PreciseInterval): PreciseInterval {
    const box = outerRanges(this.domain).map((side, i) => (this.states.includes(i) ? range : side));
    return evaluate(precise(RANGE_BITS), this.terms.nodes, [root], box)[0];
  }

  /** Whether the constraints on the states are shown to hold for all parameters, with each state in `range`. */
  private admits(range: PreciseInterval): boolean {
    const A = precise(RANGE_BITS);
    const comparisons = { "<": "certainlyLess", "<=": "certainlyLessOrEqual", "=": "certainlyEqual" } as const;
    return this.domain.conditions.every(({ expression, relation }) => {
      if (!this.moves(expression)) return true;
      const value = this.enclose(expression, range);
      return A.isDefined(value) && A[comparisons[relation]](value, A.zero);
    });
  }

  private surroundsOrigin(): boolean {
    const A = precise(RANGE_BITS);
    const hasRoom = this.states.every((v) => {
      const { lower, upper } = this.domain.variables[v];
      return this.reach(lower, -1)?.n !== 0n && this.reach(upper, 1)?.n !== 0n;
    });
    return hasRoom && this.admits(A.hull(A.dyadic(-1n, NEAR_EXPONENT), A.dyadic(1n, NEAR_EXPONENT)));
  }

  /** At most `sign` times the bound `end`, and exactly that if it is rational. */
  reach(end: Expr | undefined, sign: 1 | -1): Fraction | undefined {
    if (end === undefined) return end;
    const A = precise(RANGE_BITS);
    const exact = exactValue(this.terms.nodes, end)?.mul(sign);
    return exact ?? A.ends(A.mul(A.from(sign), evaluate(A, this.terms.nodes, [end])[0])).lo ?? rational.from(-1);
  }

  /** Whether a state occurs in `root`. */
  moves(root: Expr): boolean {
    const { nodes } = this.terms;
    return reachable(nodes, [root]).some((at) => nodes[at].op === "var" && this.states.includes(nodes[at].index));
  }

  /** The value at the origin of each node of `roots` that is defined there. */
  atOrigin(roots: readonly Expr[]): Map<Expr, Expr> {
    const { terms } = this;
    const values = new Map<Expr, Expr>();
    for (const at of reachable(terms.nodes, roots)) {
      const node = mapOperands(terms.nodes[at], (operand) => values.get(operand) as Expr);
      let value: Expr;
      if (node.op === "var") value = this.states.includes(node.index) ? terms.zero : at;
      else if (node.op === "add" || node.op === "sub" || node.op === "mul") value = terms[node.op](node.a, node.b);
      else if (node.op === "div" && node.a === terms.zero) value = terms.zero;
      else {
        value = terms.graph.node(node);
        const exact = exactValue(terms.nodes, value);
        if (exact) value = terms.constant(exact);
      }
      values.set(at, value);
    }
    return values;
  }

  /** The value of `root` at the origin, multiplied out so that it is the node `zero` if it plainly vanishes. */
  offset(root: Expr): Expr {
    const value = this.atOrigin([root]).get(root) as Expr;
    return this.quantity(value).in("expanded") ?? value;
  }

  quantity(root: Expr): Minor {
    return new Minor(this.terms, this.domain.variables.length, [[root]], determinantByMinors);
  }

  /** A polynomial in the states as an expression. */
  polynomial(p: Exact): Expr {
    return polynomialExpression(
      this.terms.graph,
      p,
      this.states.map((v) => this.terms.graph.variable(v)),
    );
  }

  /** The matrix of `root`, if it is a quadratic form in the states with rational coefficients. */
  matrixOf(root: Expr): Square<Fraction> | undefined {
    const expansion = expandAll(this.terms, this.domain.variables.length, [root]);
    return expansion && matrixOfForm(expansion.polynomials[0], this.states);
  }

  /** The partial derivatives of V, which are right wherever V and they are defined, and -dV/dt. */
  decay(V: Expr): { slopes: Expr[]; decay: Expr } {
    const { terms } = this;
    const slopes = gradient(terms.graph, V, this.states);
    return { slopes, decay: terms.neg(terms.sum(slopes.map((slope, k) => terms.mul(slope, this.rates[k])))) };
  }

  /** Systems whose points are the values of the parameters for which `root` is not 0 at the origin. */
  offsets(root: Expr): System[] {
    const { terms, domain, states } = this;
    const A = precise(RANGE_BITS);
    const value = this.offset(root);
    // Constraints that leave out the origin would make the systems empty, whatever the value is.
    if (!this.admits(A.zero) && !(value === terms.zero && A.isDefined(this.enclose(root, A.zero)))) {
      const cause = "the constraints may leave out the origin, and V or dV/dt is not shown to be 0 there";
      throw new SureboundError("unsupported", cause, this.position);
    }
    const variables = domain.variables.map((v, i) =>
      states.includes(i) ? { ...v, lower: terms.zero, upper: terms.zero } : v,
    );
    return value === terms.zero
      ? []
      : [value, terms.neg(value)].map((side) => terms.where({ ...domain, variables }, [side, "<"]));
  }

  /** The points other than the origin where `value` is not positive. */
  notPositive(value: Expr): System {
    return this.terms.where(this.domain, [this.terms.neg(this.norm), "<"], [value, "<="]);
  }

  /**
   * Systems that have a point if `notPositive(root)` has one, but in which the zero at the origin is divided out.
   * Every other point is x_i = t^w_i u_i, with t > 0 and u on a face of the box that misses the origin; a missing bound
   * counts as 1 there, and lets t exceed 1. There is one system for each such face, and t is its last variable.
   */
  blownUp(root: Expr, weights: readonly number[]): System[] | undefined {
    const { terms, domain, states } = this;
    const { graph } = terms;
    const expansion = expandAll(terms, domain.variables.length, [root]);
    if (!expansion) return undefined;
    const t = graph.variable(domain.variables.length);
    const point: Expr[] = [];
    for (const [k, v] of states.entries()) point[v] = graph.mul(graph.pown(t, weights[k]), graph.variable(v));
    const moved = (at: Expr): Expr => terms.copy(terms.nodes, at, point);
    const leaves = expansion.leaves.map((at, i) => (i < domain.variables.length ? at : moved(at)));
    const [p] = expansion.polynomials;
    const degrees = p.terms.map(({ exponents }) => states.reduce((sum, v, k) => sum + weights[k] * exponents[v], 0));
    const least = degrees.reduce((a, b) => Math.min(a, b), Infinity);
    const divided = p.terms.map((term, k) => ({ ...term, exponents: [...term.exponents, degrees[k] - least] }));
    const value = written(terms, [...leaves, t], { variableCount: leaves.length + 1, terms: divided });

    const conditions = domain.conditions.map((c) => ({ ...c, expression: moved(c.expression) }));
    const { isBounded } = this;
    const cube = [
      ...domain.variables,
      { name: "", kind: "real", lower: terms.zero, upper: isBounded ? terms.one : undefined } as const,
    ];
    for (const v of states) {
      const { name, kind, lower, upper } = domain.variables[v];
      cube[v] = { name, kind, lower: lower ?? terms.constant(-1), upper: upper ?? terms.one };
      if (!isBounded && lower !== undefined)
        conditions.push({ expression: graph.sub(lower, point[v]), relation: "<=" });
      if (!isBounded && upper !== undefined)
        conditions.push({ expression: graph.sub(point[v], upper), relation: "<=" });
    }
    return states.flatMap((v) => {
      const ends = [cube[v].lower, cube[v].upper].filter((end) => exactValue(terms.nodes, end as Expr)?.n !== 0n);
      const face = (end: Expr | undefined) => cube.with(v, { ...cube[v], lower: end, upper: end });
      return ends.map((end) => terms.where({ ...domain, variables: face(end), conditions }, [value, "<="]));
    });
  }

  /** Where a path can leave the domain: on a face of a state, or where a constraint on the states is tight. */
  exits(): { faces: System[]; edges: System[]; constraints: Expr[] } | undefined {
    const { domain, states } = this;
    const moving = domain.conditions.filter(({ expression }) => this.moves(expression));
    if (moving.some(({ relation }) => relation !== "<=")) return undefined;
    const faces = states.flatMap((v) => {
      const ends = [domain.variables[v].lower, domain.variables[v].upper].filter((end) => end !== undefined);
      return ends.map((end) => ({
        ...domain,
        variables: domain.variables.with(v, { ...domain.variables[v], lower: end, upper: end, guess: undefined }),
      }));
    });
    const constraints = moving.map(({ expression }) => expression);
    const edges = moving.map((tight) => ({
      ...domain,
      conditions: domain.conditions.map((c) => (c === tight ? { ...c, relation: "=" as const } : c)),
    }));
    return { faces, edges, constraints };
  }

  get isBounded(): boolean {
    return this.states.every(
      (v) => this.domain.variables[v].lower !== undefined && this.domain.variables[v].upper !== undefined,
    );
  }

  /** The points of `system` where V is below `level`; all of them if there is no level. */
  below(system: System, V: Expr, level: Fraction | undefined): System {
    return level ? this.terms.where(system, [this.terms.sub(V, this.terms.constant(level)), "<"]) : system;
  }

  /** The points outside the unit ball where V is below `rate` times the squared norm. */
  slow(V: Expr, rate: Fraction): System {
    const { terms, norm } = this;
    return terms.where(
      this.domain,
      [terms.sub(terms.one, norm), "<="],
      [terms.sub(V, terms.mul(terms.constant(rate), norm)), "<"],
    );
  }
}
