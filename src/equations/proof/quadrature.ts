import type { Enclosing } from "../../../backends/arithmetic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { type PreciseInterval, precise } from "../../../backends/precise.ts";
import { type Expr, Graph, type Node } from "../../model/expression.ts";
import { type Bindings, Expressions, type Integral } from "./integrate/integrand.ts";
import { Panels, type Quadrature } from "./integrate/panels.ts";
import { fejerRule, type Rule } from "./integrate/rule.ts";
import { splitAtZeros } from "./integrate/split.ts";

export interface QuadratureOptions {
  /** The relative width aimed at is 2^-bits. */
  readonly bits: number;
  /** Once this gives a reason, what is left is bounded crudely. */
  readonly stopped?: () => string | undefined;
}

/** Refinement ends after this many panels, those of nested integrals included. */
const MAX_PANELS = 40_000;
/** Each panel is resolved this many bits below the whole, since their errors add up. */
const MARGIN = 10;

/** Rules stay between calls, for the last precision alone. */
let rules = { bits: 0, known: new Map<number, Rule>() };

function ruleOf(size: number, bits: number): Rule {
  if (rules.bits !== bits) rules = { bits, known: new Map() };
  const rule = rules.known.get(size) ?? fejerRule(size, bits + 40);
  rules.known.set(size, rule);
  return rule;
}

/** The whole line, marked as perhaps undefined, so that 0 times it or its sine does not pass for a number. */
const doubtful = <T>(A: Enclosing<T>): T => A.div(A.one, A.whole);

/**
 * An enclosure of a constant expression that may hold definite integrals, nested or improper at finitely many points.
 * Where convergence cannot be shown it is the whole line, and not `isDefined`. An integrand that is undefined on a
 * whole stretch is an error.
 */
export function encloseIntegral<T>(
  A: Enclosing<T>,
  nodes: readonly Node[],
  root: Expr,
  { bits, stopped }: QuadratureOptions,
): T {
  let count = 0;
  const integrate = (integral: Integral, symbols: Bindings<PreciseInterval>): PreciseInterval => {
    const panels = new Panels(quadrature, integral, symbols);
    const P = panels.arithmetic(0);
    const length = panels.length(P);
    if (integral.from === integral.to && P.isDefined(length)) return P.zero;
    if (!P.isDefined(length) || !P.isBounded(length)) return P.isEmpty(length) ? length : doubtful(P);
    const scale = panels.scale();
    let mean = panels.mean(scale - bits - MARGIN, bits + MARGIN);
    // The samples may overstate a mean that cancels. One that may be 0 has no relative accuracy to aim at.
    const { sign, top: size } = P.abs(mean).lo;
    if (sign > 0 && size < scale - 4) mean = P.intersect(mean, panels.mean(size - bits - MARGIN));
    return P.isBounded(mean) ? P.mul(mean, length) : doubtful(P);
  };
  const graph = new Graph(nodes);
  const split = splitAtZeros(graph, root);
  const expressions = new Expressions(graph.nodes, integrate);
  if (expressions.dependencies.free(root).length > 0) throw new SureboundError("value", "a variable has no value here");
  const quadrature: Quadrature = {
    expressions,
    bits,
    rule: (size) => ruleOf(size, bits),
    isSpent: () => ++count > MAX_PANELS || stopped?.() !== undefined,
  };
  const P = precise(bits + 32);
  const value = expressions.value(P, split, new Map());
  if (P.isEmpty(value)) throw new SureboundError("value", "the expression is undefined");
  const { lo, hi } = P.ends(value);
  return lo && hi && P.isDefined(value) ? A.hull(A.from(lo), A.from(hi)) : doubtful(A);
}
