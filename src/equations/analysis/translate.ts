import { SureboundError } from "../../../backends/error.ts";
import { float } from "../../../backends/float.ts";
import { exactValue } from "../../model/evaluate.ts";
import { type Expr, type Node, type OperatorNode, reachable } from "../../model/expression.ts";
import type { Problem } from "../../model/problem.ts";
import type { Calculus } from "../terms/calculus.ts";
import type { Term } from "../terms/term.ts";
import { type Span, shown } from "./domain.ts";
import { wholeOrder } from "./orders.ts";

type Fractional = Extract<OperatorNode, { order: Expr }>;

/** What the variables and bound names stand for at some depth of integrals. Each is a coordinate plus a constant. */
interface Scope {
  readonly depth: number;
  readonly bindings: ReadonlyMap<string, { readonly slot: number; readonly origin: number }>;
  readonly done: Map<Expr, Term>;
}

const MAX_SLOTS = 8;

/** Turns the expressions of a problem into terms, with derivatives carried out and fractional operators as integrals. */
export class Translator {
  private readonly problem: Problem;
  private readonly spans: readonly Span[];
  private readonly terms: Calculus;
  private readonly top: Scope;

  constructor(problem: Problem, spans: readonly Span[], terms: Calculus) {
    this.problem = problem;
    this.spans = spans;
    this.terms = terms;
    const bindings = new Map(spans.map(({ variable, lower }, slot) => [`var ${variable}`, { slot, origin: lower }]));
    this.top = { depth: spans.length, bindings, done: new Map() };
  }

  term(expr: Expr, scope = this.top): Term {
    let term = scope.done.get(expr);
    if (term === undefined) {
      term = this.translate(expr, scope);
      scope.done.set(expr, term);
    }
    return term;
  }

  private translate(expr: Expr, scope: Scope): Term {
    const { terms } = this;
    const node = this.problem.nodes[expr];
    const inner = (operand: Expr) => this.term(operand, scope);
    switch (node.op) {
      case "const":
        return terms.number(float.from(node.value));
      case "pi":
        return terms.number(Math.PI);
      case "var":
      case "symbol": {
        const { slot, origin } = this.binding(node, scope);
        return terms.add(terms.coordinate(slot), terms.number(origin));
      }
      case "pown":
        return node.n === 2 ? terms.mul(inner(node.a), inner(node.a)) : terms.pow(inner(node.a), node.n);
      case "diff":
        return terms.derivative(inner(node.a), this.binding(this.problem.nodes[node.b], scope).slot, node.n);
      case "apply": {
        const own = this.problem.unknowns?.[node.unknown].variables ?? [];
        const places = this.spans.map(({ variable }) => own.indexOf(variable));
        const args = places.map((place, k) => terms.sub(inner(node.args[place]), terms.number(this.spans[k].lower)));
        if (args.some((arg) => arg.live)) refuse("the argument of an unknown function");
        const orders = places.map((place) => node.orders[place]);
        return terms.sample(node.unknown, orders, args);
      }
      case "integral": {
        const ends = [inner(node.from), inner(node.to)];
        if (ends.some((end) => end.live)) refuse("an end of an integral");
        const [, origin] = terms.split(ends[0]);
        const [from, to] = ends.map((end) => terms.sub(end, terms.number(origin)));
        const body = this.term(node.a, this.bind(scope, `symbol ${node.symbol}`, origin));
        return terms.integral({ body, slot: scope.depth, from, to });
      }
      case "caputo":
      case "fractional_integral":
      case "fractal_fractional":
        return this.fractional(node, scope);
      default:
        return "b" in node ? terms.binary(node.op, inner(node.a), inner(node.b)) : terms.unary(node.op, inner(node.a));
    }
  }

  private binding(node: Node, scope: Scope): { readonly slot: number; readonly origin: number } {
    const index = node.op === "var" ? node.index : -1;
    const found = scope.bindings.get(node.op === "symbol" ? `symbol ${node.id}` : `var ${index}`);
    if (found) return found;
    const name = this.problem.variables[index]?.name ?? "a bound name";
    const mend = "make it a const, or an unknown function whose derivative is 0";
    throw new SureboundError("value", `${name} is not a variable of the unknown functions: ${mend}`);
  }

  private bind(scope: Scope, key: string, origin: number): Scope {
    if (scope.depth >= MAX_SLOTS) throw new SureboundError("limit", "the integrals are nested too deeply to compute");
    const bindings = new Map(scope.bindings).set(key, { slot: scope.depth, origin });
    return { depth: scope.depth + 1, bindings, done: new Map() };
  }

  /** An order without variables is taken exactly where it can be, so that 3 * 0.1 + 0.7 is a whole number. */
  private order(expr: Expr, scope: Scope): Term {
    const { nodes } = this.problem;
    const exact = exactValue(nodes, expr);
    if (reachable(nodes, [expr]).some((k) => nodes[k].op === "apply")) refuse("the order of a fractional operator");
    return exact ? this.terms.number(float.from(exact)) : this.term(expr, scope);
  }

  private fractional(node: Fractional, scope: Scope): Term {
    const { terms } = this;
    const outer = this.binding({ op: "var", index: node.variable }, scope);
    const [x, slot, from] = [terms.coordinate(outer.slot), scope.depth, terms.zero];
    const order = this.order(node.order, scope);
    const n = wholeOrder(node.op, order, this.spans, terms);
    const under = () => this.term(node.a, this.bind(scope, `var ${node.variable}`, outer.origin));
    if (node.op === "fractional_integral") return terms.integral({ body: under(), slot, from, to: x, order });
    const rest = terms.sub(terms.number(n), order);
    const whole = () => terms.derivative(this.term(node.a, scope), outer.slot, n);
    const weighted = (factor: Term) => {
      const body = terms.mul(factor, terms.derivative(under(), slot, n));
      return terms.integral({ body, slot, from, to: x, order: rest, differentiates: true });
    };
    if (node.op !== "fractal_fractional") return rest === terms.zero ? whole() : weighted(terms.one);

    const rho = this.order(node.rho, scope);
    if (order.op !== "number" || order.value > 1 || rho.op !== "number" || !(rho.value > 0)) {
      throw new SureboundError("value", "fractal_fractional needs a constant order in (0, 1] and a constant R > 0");
    }
    if (outer.origin !== 0) {
      throw new SureboundError(
        "value",
        `fractal_fractional needs an interval that starts at 0, not at ${shown(outer.origin)}`,
      );
    }
    const stretch = terms.pow(x, order.value * (1 - rho.value));
    if (rest === terms.zero) return terms.mul(stretch, whole());
    // x^R - s^R is x^(R - 1) (x - s) times the slope of the chord of r^R from r = s / x to 1.
    const chord = terms.binary("chord", terms.div(terms.coordinate(slot), x), rho);
    return terms.mul(
      terms.mul(terms.number(rho.value ** order.value), stretch),
      weighted(terms.pow(chord, -order.value)),
    );
  }
}

function refuse(place: string): never {
  throw new SureboundError("unsupported", `${place} cannot hold an unknown function`);
}
