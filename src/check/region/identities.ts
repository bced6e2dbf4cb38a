// Identities that spell functions in terms of a few, so that equal parts become one atom and can cancel.
import Fraction from "fraction.js";
import type { Expr, Graph } from "../../model/expression.ts";
import { type LocalPolynomial, polynomialExpression, termDegree } from "../../model/polynomial.ts";

const PRIMES = [2n, 3n, 5n, 7n, 11n, 13n];
const MAX_POWER = 16n;
const MAX_SUMMANDS = 6n;

/** A positive `x` as a power of each of `PRIMES`, and the rest. */
function factored(x: Fraction): { powers: bigint[]; rest: Fraction } {
  let { n, d } = x;
  const powers = PRIMES.map((prime) => {
    let power = 0n;
    for (; n % prime === 0n; power++) n /= prime;
    for (; d % prime === 0n; power--) d /= prime;
    return power;
  });
  return { powers, rest: new Fraction(n, d) };
}

/** `op(x)` in terms of e, of logarithms of primes, or of the root of a whole number, if that is another spelling. */
export function respelled(g: Graph, op: string, x: Fraction): Expr | undefined {
  const whole = (n: bigint): Expr => g.constant(new Fraction(n));
  if (op === "exp" && x.d === 1n && x.n <= MAX_POWER && !x.equals(1))
    return g.pown(g.call("exp", whole(1n)), Number(x.s * x.n));
  if ((op !== "log" && op !== "sqrt") || !x.gt(0) || (x.n | x.d) >> 64n > 0n) return undefined;
  const { powers, rest } = factored(x);
  if (op === "sqrt") {
    const radicand = new Fraction(
      PRIMES.reduce((product, p, k) => (powers[k] % 2n === 0n ? product : product * p), rest.n * rest.d),
    );
    // x / radicand is the square of a rational.
    return radicand.equals(x)
      ? undefined
      : g.mul(g.call(op, g.constant(x.div(radicand))), g.call(op, g.constant(radicand)));
  }
  if (rest.equals(x) || PRIMES.some((p) => x.d === 1n && x.n === p)) return undefined;
  const add = (sum: Expr, p: bigint, k: number) =>
    powers[k] === 0n ? sum : g.add(sum, g.mul(whole(powers[k]), g.call(op, whole(p))));
  return PRIMES.reduce(add, g.call(op, g.constant(rest)));
}

/** `sin(pi x)`, if x is a multiple of 1/6 or of 1/4. */
export function sineOfAngle(g: Graph, x: Fraction): Expr | undefined {
  const { s, n, d } = x.mul(12);
  const twelfths = Number(n % 12n);
  const quadrupleSquare = [0, undefined, 1, 2, 3, undefined, 4][Math.min(twelfths, 12 - twelfths)];
  if (d !== 1n || quadrupleSquare === undefined) return undefined;
  return g.mul(
    g.constant(new Fraction(n % 24n < 12n ? s : -s, 2n)),
    g.call("sqrt", g.constant(new Fraction(quadrupleSquare))),
  );
}

/** `op(a)` by its definition, or by an addition theorem if `a` holds a few monomials with whole coefficients. */
export function bySummands(
  g: Graph,
  op: string,
  a: Expr,
  { variables, polynomial }: LocalPolynomial,
): Expr | undefined {
  const half = (x: Expr): Expr => g.div(x, g.constant(new Fraction(2n)));
  if (op === "tan") return g.div(g.call("sin", a), g.call("cos", a));
  if (op === "tanh") return g.div(g.call("sinh", a), g.call("cosh", a));
  if (op === "sinh" || op === "cosh")
    return half(g[op === "cosh" ? "add" : "sub"](g.call("exp", a), g.pown(g.call("exp", a), -1)));
  const whole = polynomial.terms.filter((term) => term.coefficient.d === 1n && termDegree(term) > 0);
  const count = whole.reduce((sum, { coefficient }) => sum + coefficient.n, 0n);
  if (count === 0n || count > MAX_SUMMANDS || (polynomial.terms.length === 1 && whole[0].coefficient.equals(1)))
    return undefined;
  const terms = [{ exponents: whole[0].exponents, coefficient: new Fraction(1n) }];
  const u = polynomialExpression(
    g,
    { ...polynomial, terms },
    variables.map((v) => g.variable(v)),
  );
  // a = rest + u if `up`, and else rest - u.
  const up = whole[0].coefficient.gt(0);
  const rest = g[up ? "sub" : "add"](a, u);
  const product = (f: "sin" | "cos", h: "sin" | "cos"): Expr => g.mul(g.call(f, rest), g.call(h, u));
  if (op === "sin") return g[up ? "add" : "sub"](product("sin", "cos"), product("cos", "sin"));
  if (op === "cos") return g[up ? "sub" : "add"](product("cos", "cos"), product("sin", "sin"));
  return op === "exp" ? g[up ? "mul" : "div"](g.call("exp", rest), g.call("exp", u)) : undefined;
}
