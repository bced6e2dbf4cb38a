import { SureboundError } from "../../../backends/error.ts";
import { type IntegralTerm, parts, type SampleTerm, type Term, Terms, type UnaryName, uses, within } from "./term.ts";

/** Where the unknowns enter a term: it is a pointwise function of its leaves. */
export type Leaf = SampleTerm | IntegralTerm;

const isLeaf = (term: Term): term is Leaf => term.op === "sample" || term.op === "integral";
const MAX_DERIVATIVES = 200_000;

/** Terms with their derivatives, by a coordinate or by a leaf. */
export class Calculus extends Terms {
  private readonly derivatives = new Map<string, Term>();
  private readonly leafLists = new Map<Term, Leaf[]>();

  /** The samples, and the integrals of unknowns, that are not inside another. */
  leaves(term: Term): readonly Leaf[] {
    let found = this.leafLists.get(term);
    if (found === undefined) {
      const inner = within([term], (part) => (part.live && !isLeaf(part) ? parts(part) : []));
      found = [...inner].filter(isLeaf).filter((leaf) => leaf.live);
      this.leafLists.set(term, found);
    }
    return found;
  }

  /** The degree of a term as a polynomial in the unknowns, or 3 if it is higher or the term is none. */
  degree(term: Term, most = 3): number {
    if (most === 0 || !term.live) return 0;
    const degrees = this.leaves(term).map((leaf) => {
      const own = leaf.op === "sample" ? 1 : this.degree(leaf.body, most);
      return own + this.degree(this.partial(term, leaf), most - 1);
    });
    return Math.min(Math.max(...degrees), most);
  }

  /** The derivative by a leaf, with the other leaves held fixed. */
  partial(term: Term, leaf: Leaf): Term {
    if (!term.live || isLeaf(term)) return term === leaf ? this.one : this.zero;
    return this.remember(`${term.id} ${leaf.id}`, () => this.chain(term, (part) => this.partial(part, leaf)));
  }

  /** The total derivative by a coordinate. */
  derivative(term: Term, slot: number, times = 1): Term {
    if (times !== 1) return times === 0 ? term : this.derivative(this.derivative(term, slot), slot, times - 1);
    if (!uses(term, slot)) return this.zero;
    const inner = (part: Term) => this.derivative(part, slot);
    return this.remember(`${term.id}/${slot}`, () => {
      if (term.op === "coordinate") return this.one;
      if (term.op === "integral") return this.leibniz(term, slot);
      if (term.op !== "sample") return this.chain(term, inner);
      return term.args.reduce((sum, arg, k) => {
        const higher = this.sample(term.unknown, term.orders.with(k, term.orders[k] + 1), term.args);
        return this.add(sum, this.mul(inner(arg), higher));
      }, this.zero);
    });
  }

  /** The term with `value` in place of a coordinate. */
  substitute(root: Term, slot: number, value: Term): Term {
    const done = new Map<Term, Term>();
    const rebuild = (term: Term): Term => {
      if (term.op === "sample") return this.sample(term.unknown, term.orders, term.args.map(visit));
      if (term.op === "integral") {
        const [from, to, order] = parts(term).slice(1).map(visit);
        return this.integral({ ...term, body: term.slot === slot ? term.body : visit(term.body), from, to, order });
      }
      if ("b" in term) return this.binary(term.op, visit(term.a), visit(term.b));
      return "a" in term ? this.unary(term.op, visit(term.a)) : value;
    };
    const visit = (term: Term): Term => {
      const result = uses(term, slot) ? (done.get(term) ?? rebuild(term)) : term;
      done.set(term, result);
      return result;
    };
    return visit(root);
  }

  private remember(key: string, compute: () => Term): Term {
    if (this.derivatives.size > MAX_DERIVATIVES) {
      throw new SureboundError("limit", "the derivatives in these equations are too large to write out");
    }
    const term = this.derivatives.get(key) ?? compute();
    this.derivatives.set(key, term);
    return term;
  }

  private leibniz(term: IntegralTerm, slot: number): Term {
    const { body, from, to, order } = term;
    const at = (end: Term) => this.substitute(body, term.slot, end);
    const [rise, shift] = [this.derivative(to, slot), this.derivative(from, slot)];
    const under = slot === term.slot ? this.zero : this.derivative(body, slot);
    if (order === undefined) {
      const ends = this.sub(this.mul(rise, at(to)), this.mul(shift, at(from)));
      return this.add(this.integral({ ...term, body: under }), ends);
    }
    if (uses(order, slot)) {
      throw new SureboundError(
        "unsupported",
        "a fractional operator cannot be differentiated by a variable of its order",
      );
    }
    // By parts, the derivative of I^β f by its upper end is I^β f' + f(0) x^(β - 1) / Γ(β).
    const moved = this.integral({ ...term, body: this.add(under, this.mul(rise, this.derivative(body, term.slot))) });
    const start = this.div(this.pow(to, this.sub(order, this.one)), this.unary("gamma", order));
    return this.add(moved, this.mul(rise, this.mul(at(from), start)));
  }

  private chain(term: Term, derive: (part: Term) => Term): Term {
    if (!("a" in term)) return this.zero;
    const { a } = term;
    const da = derive(a);
    if (!("b" in term)) return this.mul(this.slope(term.op, a, term), da);
    const { b } = term;
    const db = derive(b);
    switch (term.op) {
      case "add":
      case "sub":
        return this.binary(term.op, da, db);
      case "mul":
        return this.add(this.mul(da, b), this.mul(a, db));
      case "div":
        return this.div(this.sub(da, this.mul(term, db)), b);
      case "pow":
        return this.add(this.mul(this.powerSlope(a, b), da), this.mul(this.mul(term, this.unary("log", a)), db));
      case "chord":
        return this.mul(this.div(this.sub(this.powerSlope(a, b), term), this.sub(a, this.one)), da);
      case "polygamma":
        return this.mul(this.binary("polygamma", a, this.add(b, this.one)), da);
      default: {
        const side = this.unary("sign", term.op === "max" ? this.sub(a, b) : this.sub(b, a));
        return this.div(this.add(this.add(da, db), this.mul(side, this.sub(da, db))), this.number(2));
      }
    }
  }

  private powerSlope(base: Term, exponent: Term): Term {
    return this.mul(exponent, this.pow(base, this.sub(exponent, this.one)));
  }

  /** The derivative of the function `op` at `a`, where its value is `value`. */
  private slope(op: UnaryName, a: Term, value: Term): Term {
    const { one, zero } = this;
    const square = (term: Term) => this.mul(term, term);
    const arcsine = () => this.div(one, this.unary("sqrt", this.sub(one, square(a))));
    const slopes: Record<UnaryName, () => Term> = {
      neg: () => this.number(-1),
      sign: () => zero,
      abs: () => this.unary("sign", a),
      sqrt: () => this.div(this.number(0.5), value),
      cbrt: () => this.div(this.number(1 / 3), square(value)),
      exp: () => value,
      log: () => this.div(one, a),
      sin: () => this.unary("cos", a),
      cos: () => this.unary("neg", this.unary("sin", a)),
      tan: () => this.add(one, square(value)),
      asin: arcsine,
      acos: () => this.unary("neg", arcsine()),
      atan: () => this.div(one, this.add(one, square(a))),
      sinh: () => this.unary("cosh", a),
      cosh: () => this.unary("sinh", a),
      tanh: () => this.sub(one, square(value)),
      gamma: () => this.mul(value, this.binary("polygamma", a, zero)),
      erf: () => this.mul(this.number(2 / Math.sqrt(Math.PI)), this.unary("exp", this.unary("neg", square(a)))),
    };
    return slopes[op]();
  }
}
