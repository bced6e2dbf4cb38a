// Identities that give equal constants one spelling, so that they become one atom and can cancel.
import Fraction from "fraction.js";
import type { Expr, Graph } from "../../model/expression.ts";

const PRIMES = [2n, 3n, 5n, 7n, 11n, 13n];
const MAX_POWER = 16n;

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
