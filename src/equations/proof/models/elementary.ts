import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { type Expr, FUNCTIONS, type FunctionName, type Node } from "../../../model/expression.ts";
import { above, magnitude, UNIT } from "../slack.ts";
import { Unprovable } from "../unprovable.ts";
import { propose } from "./interpolate.ts";
import {
  add,
  constant,
  exactly,
  type Model,
  model,
  mul,
  scale,
  sub,
  supremum,
  wholePower,
  widen,
  withRadius,
} from "./model.ts";

/** An interval that holds every value of every function in the model. */
export function rangeOf(a: Model): Interval {
  let swing = a.radius;
  for (let k = 1; k < a.c.length; k++) swing += Math.abs(a.c[k]);
  return I.add(I.from(a.c[0]), I.of(-above(swing), above(swing)));
}

/** Every constant in `range`, which must have come from operations that were defined. */
export function definedConstant(range: Interval): Model {
  if (!I.isDefined(range)) throw new Unprovable("a function may be undefined on the interval");
  return constant(range);
}

const ratio = (n: number, d: number): Interval => I.div(I.from(n), I.from(d));

/** The polynomial without its constant term, halved `halvings` times so that its norm is below 1. */
function reduced(a: Model): { small: Model; halvings: number } {
  const c = a.c.slice();
  c[0] = 0;
  let small = model(c, a.width);
  let halvings = 0;
  for (; supremum(small) > 1; halvings++) small = scale(small, 0.5);
  if (halvings > 12) throw new Unprovable("a function varies too fast on the interval");
  return { small, halvings };
}

/**
 * The sum over k of x^k times the product of `step(1)` to `step(k)`, by Horner's rule. The |step(k)| must not rise.
 * It ends once a term is negligible and the next is at most half of it, so that the rest is at most that term.
 */
function series(x: Model, step: (k: number) => Interval, negligible = UNIT / 16): Model {
  const size = supremum(x);
  const coefficients = [I.one];
  const sizes = [1];
  let term = 1;
  for (let k = 1; term > negligible || above(size * magnitude(step(k))) > 0.5; k++) {
    if (k > 400) throw new Unprovable("a function varies too fast on the interval");
    coefficients.push(I.mul(coefficients[k - 1], step(k)));
    term = above(term * size * magnitude(step(k)));
    sizes.push(term);
  }
  let sum = exactly(0);
  for (let k = coefficients.length - 1; k >= 0; k--) {
    const { c, width, radius } = add(mul(sum, x), constant(coefficients[k]));
    // What is dropped here is multiplied by x^k, so late terms need few coefficients.
    sum = model(c, width, radius, Math.min(negligible / sizes[k], 0.25));
  }
  return widen(sum, term);
}

export function exp(a: Model): Model {
  const { small, halvings } = reduced(a);
  // Digits that the argument's own radius will blur are not worked out.
  let power = series(small, (k) => ratio(1, k), Math.max(UNIT, a.radius / (4 << halvings)) / 16);
  for (let k = 0; k < halvings; k++) power = mul(power, power);
  // The radius is one more factor exp(r), at each point.
  return mul(power, constant(I.exp(I.add(I.from(a.c[0]), I.of(-a.radius, a.radius)))));
}

function sineAndCosine(a: Model): { sin: Model; cos: Model } {
  const { small, halvings } = reduced(a);
  const square = mul(small, small);
  let cos = series(square, (k) => ratio(-1, 2 * k * (2 * k - 1)));
  let sin = mul(
    small,
    series(square, (k) => ratio(-1, 2 * k * (2 * k + 1))),
  );
  // cos + i sin has modulus 1, so squaring takes an error e to at most 2e + e^2, whatever the norms are.
  let error = cos.radius + sin.radius;
  for (let k = 0; k < halvings; k++) {
    const [c, s] = [withRadius(cos, 0), withRadius(sin, 0)];
    cos = sub(mul(c, c), mul(s, s));
    sin = scale(mul(c, s), 2);
    error = above(error * (2 + error) + cos.radius + sin.radius);
  }
  [cos, sin] = [withRadius(cos, above(error)), withRadius(sin, above(error))];
  const [c, s] = [constant(I.cos(I.from(a.c[0]))), constant(I.sin(I.from(a.c[0])))];
  // Both functions have slopes of at most 1.
  return {
    sin: widen(add(mul(s, cos), mul(c, sin)), a.radius),
    cos: widen(sub(mul(c, cos), mul(s, sin)), a.radius),
  };
}

/** e / (1 - e), for the distance e of `product` from 1, which must be small. */
function excess(product: Model, failure: string): number {
  const distance = supremum(sub(product, exactly(1)));
  if (!(distance < 0.5)) throw new Unprovable(failure);
  return above(distance / (1 - distance));
}

/** A polynomial near `f` of `a`. It gives up early where `a` times `sign` is not clearly positive. */
function proposeOffZero(a: Model, sign: number, f: (x: number) => number, failure: string): Model {
  const checked = (x: number): number => {
    if (!(sign * x > a.radius + 1e-14 * a.norm)) throw new Unprovable(failure);
    return x;
  };
  for (const [z, w] of [
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ]) {
    checked(a.c.reduce((sum, c, k) => sum + c * ((k % a.width) & 1 ? z : 1) * ((k / a.width) & 1 ? w : 1), 0));
  }
  return propose(a, (x) => f(checked(x)));
}

export function reciprocal(a: Model): Model {
  if (a.c.length === 1) return definedConstant(I.div(I.one, rangeOf(a)));
  const failure = "a divisor may vanish on the interval";
  const guess = proposeOffZero(a, Math.sign(a.c[0]), (x) => 1 / x, failure);
  // If q a = 1 + d with |d| <= e < 1, then 1/a = q / (1 + d) lies within |q| e / (1 - e) of q.
  return widen(guess, guess.norm * excess(mul(guess, a), failure));
}

export function log(
  a: Model,
  failure = "the argument of a logarithm or a root is not shown to be positive on the whole interval",
): Model {
  const guess = proposeOffZero(a, 1, Math.log, failure);
  // If a exp(-q) = 1 + d with |d| <= e < 1, then a > 0 and |log a - q| = |log(1 + d)| <= e / (1 - e).
  return widen(guess, excess(mul(a, exp(scale(guess, -1))), failure));
}

function atan(a: Model): Model {
  const guess = propose(a, Math.atan);
  const { sin, cos } = sineAndCosine(guess);
  // These are sin d and cos d times one positive factor, for d = atan a - q. With |q| < pi we have |d| < 3 pi / 2,
  // so a positive cosine, which its logarithm proves, puts d in (-pi/2, pi/2), where |d| <= |tan d|.
  const [across, along] = [sub(mul(a, cos), sin), add(cos, mul(a, sin))];
  if (!(guess.norm < 3.1)) throw new Unprovable("a function varies too fast on the interval");
  log(along);
  return widen(guess, supremum(mul(across, reciprocal(along))));
}

/** `a` to any power in `exponent`, for a positive `a`. */
export function realPower(a: Model, exponent: Interval): Model {
  if (a.c.length === 1) return definedConstant(I.pow(rangeOf(a), exponent));
  return exp(mul(log(a), constant(exponent)));
}

/** `a` to any whole power. */
export function integerPower(a: Model, n: number): Model {
  return wholePower(n < 0 ? reciprocal(a) : a, Math.abs(n));
}

/** B_2k / (2k (2k - 1)), the coefficients of Stirling's series. The last one only bounds the remainder. */
const STIRLING = [
  [1, 12],
  [-1, 360],
  [1, 1260],
  [-1, 1680],
  [1, 1188],
  [-691, 360360],
  [1, 156],
] as const;

function gamma(a: Model): Model {
  const { lo } = rangeOf(a);
  if (!(lo > -40)) throw new Unprovable("the argument of gamma may be too far below 0");
  let shifted = a;
  let divisor = exactly(1);
  for (let k = 1; lo + k < 14; k++) {
    divisor = mul(divisor, shifted);
    shifted = add(a, exactly(k));
  }
  const inverse = reciprocal(shifted);
  const square = mul(inverse, inverse);
  // For a positive argument the remainder of Stirling's series is at most its first omitted term.
  let tail = widen(exactly(0), above(1 / STIRLING[6][1]));
  for (const [n, d] of STIRLING.slice(0, 6).toReversed()) tail = add(mul(tail, square), constant(ratio(n, d)));
  const leading = sub(mul(sub(shifted, exactly(0.5)), log(shifted)), shifted);
  const root = constant(I.sqrt(I.add(I.pi, I.pi)));
  return mul(mul(root, exp(add(leading, mul(tail, inverse)))), reciprocal(divisor));
}

/** erf a = 2 / sqrt(pi) a exp(-a^2) times the sum of (2 a^2)^k / (3 5 ... (2k + 1)). */
function erf(a: Model): Model {
  const square = mul(a, a);
  const sum = series(square, (k) => ratio(2, 2 * k + 1));
  return mul(mul(constant(I.div(I.from(2), I.sqrt(I.pi))), a), mul(exp(scale(square, -1)), sum));
}

/** The model of an operation of the problem language, from those of its operands; undefined for other nodes. */
export function operate(node: Node, of: (operand: Expr) => Model): Model | undefined {
  switch (node.op) {
    case "const":
      return constant(I.from(node.value));
    case "pi":
      return constant(I.pi);
    case "neg":
      return scale(of(node.a), -1);
    case "add":
      return add(of(node.a), of(node.b));
    case "sub":
      return sub(of(node.a), of(node.b));
    case "mul":
      return mul(of(node.a), of(node.b));
    case "div":
      return mul(of(node.a), reciprocal(of(node.b)));
    case "pown":
      return integerPower(of(node.a), node.n);
    case "pow":
      return of(node.b).c.length === 1
        ? realPower(of(node.a), rangeOf(of(node.b)))
        : exp(mul(log(of(node.a)), of(node.b)));
    case "min":
    case "max": {
      const distance = call("abs", sub(of(node.a), of(node.b)));
      return scale((node.op === "max" ? add : sub)(add(of(node.a), of(node.b)), distance), 0.5);
    }
    default: {
      const name = FUNCTIONS.find((known) => known === node.op);
      return name && "a" in node ? call(name, of(node.a)) : undefined;
    }
  }
}

/** A named function of a model. `abs` and the roots need an argument that keeps away from 0. */
export function call(name: FunctionName, a: Model): Model {
  if (a.c.length === 1) return definedConstant(I[name](rangeOf(a)));
  const sign = a.c[0] < 0 ? -1 : 1;
  switch (name) {
    case "abs":
      log(scale(a, sign), "an absolute value, a minimum or a maximum may have a kink on the interval");
      return scale(a, sign);
    case "sqrt":
      return realPower(a, I.from(0.5));
    case "cbrt":
      return scale(realPower(scale(a, sign), ratio(1, 3)), sign);
    case "exp":
      return exp(a);
    case "log":
      return log(a);
    case "sin":
    case "cos":
      return sineAndCosine(a)[name];
    case "tan": {
      const { sin, cos } = sineAndCosine(a);
      return mul(sin, reciprocal(cos));
    }
    case "asin":
      return atan(mul(a, realPower(sub(exactly(1), mul(a, a)), I.from(-0.5))));
    case "acos":
      return sub(scale(constant(I.pi), 0.5), call("asin", a));
    case "atan":
      return atan(a);
    case "sinh":
      return scale(sub(exp(a), exp(scale(a, -1))), 0.5);
    case "cosh":
      return scale(add(exp(a), exp(scale(a, -1))), 0.5);
    case "tanh":
      return mul(call("sinh", a), reciprocal(call("cosh", a)));
    case "gamma":
      return gamma(a);
    case "erf":
      return erf(a);
  }
}
