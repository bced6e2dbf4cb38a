import { above, centre, type Ends, spread, UNIT } from "../slack.ts";
import { add, exactly, fromRows, type Model, model, mul, rows, scale, sub, transpose, withRadius } from "./model.ts";

/** A bound on the derivative by z of the polynomial, by Markov's inequality |T_k'| <= k^2. */
export function steepness(a: Model): number {
  let sum = 0;
  for (let k = 0; k < a.c.length; k++) sum += 2 * (k % a.width) * (k % a.width) * Math.abs(a.c[k]);
  return above(sum);
}

/** A value and a bound on its error. */
export interface Ball {
  readonly value: number;
  readonly error: number;
}

/** Evaluates the polynomial of a function of z alone, without its radius, anywhere in a part `z` of [0, 1]. */
export function polynomialValues(a: Model): (z: Ends) => Ball {
  const { c } = a;
  const slope = steepness(a);
  return (z) => {
    const middle = Math.min(Math.max(centre(z), 0), 1);
    const x = 2 * middle - 1;
    // An error in step k of Clenshaw's recurrence is a change of c[k], so it reaches the result times |T_k| <= 1.
    let next = 0;
    let afterNext = 0;
    let partial = 0;
    for (let k = c.length - 1; k >= 0; k--) {
      const product = (k === 0 ? x : 2 * x) * next;
      const difference = product - afterNext;
      afterNext = next;
      next = difference + c[k];
      partial += Math.abs(product) + Math.abs(difference) + Math.abs(next);
    }
    // From 1/4 up 2z - 1 is exact, and below it is off by at most UNIT / 2.
    const shift = spread(z) + (middle >= 0.25 || middle === 0 ? 0 : UNIT / 2);
    return { value: next, error: above(UNIT * partial + slope * shift) };
  };
}

/** The function of w that results when z is fixed anywhere in a part `z` of [0, 1]. */
export function atZ(a: Model, z: Ends): Model {
  const parts = rows(a).map((row) => {
    const { value, error } = polynomialValues(row)(z);
    return model(Float64Array.of(value), 1, error + row.radius);
  });
  return fromRows(parts, a.radius);
}

/** The function of z that results when w is fixed anywhere in a part `w` of [0, 1]. */
export function atW(a: Model, w: Ends): Model {
  return transpose(atZ(transpose(a), w));
}

/** The function of z that results when w = z. */
export function diagonal(a: Model): Model {
  const c = new Float64Array(a.width + a.height - 1);
  let partial = 0;
  for (let j = a.height - 1; j >= 0; j--) {
    for (let i = a.width - 1; i >= 0; i--) {
      const half = a.c[j * a.width + i] / 2;
      c[i + j] += half;
      partial += Math.abs(c[i + j]);
      c[Math.abs(i - j)] += half;
      partial += Math.abs(c[Math.abs(i - j)]);
    }
  }
  return model(c, c.length, a.radius + UNIT * partial);
}

/**
 * `outer` with `inner` in place of z. It holds for those functions of `inner` whose values lie in [0, 1]: that
 * the function meant is one of them is the caller's to know.
 */
export function compose(outer: Model, inner: Model): Model {
  const x = sub(scale(inner, 2), exactly(1));
  const twice = scale(x, 2);
  // Clenshaw's recurrence again: the radius of each step is a change of one coefficient, and is not carried along.
  let next = exactly(0);
  let afterNext = next;
  let radius = outer.radius;
  for (let k = outer.width - 1; k >= 0; k--) {
    const column = Float64Array.from({ length: outer.height }, (_, j) => outer.c[j * outer.width + k]);
    const step = add(sub(mul(k === 0 ? x : twice, next), afterNext), model(column, 1));
    radius += step.radius;
    afterNext = next;
    next = withRadius(step, 0);
  }
  return model(next.c, next.width, radius);
}

/** The function that runs from `from` at z = 0 to `to` at z = 1, in a straight line. */
export function between(from: Model, to: Model, along: Model = model(Float64Array.of(0.5, 0.5))): Model {
  return add(from, mul(sub(to, from), along));
}

/** The derivative by z of the polynomial of a model. Its radius has none, and is left out. */
export function polynomialDerivative(a: Model): Model {
  const { width } = a;
  const c = new Float64Array(a.c.length);
  let partial = 0;
  for (let start = 0; start < c.length; start += width) {
    for (let k = width - 1; k > 0; k--) {
      const term = 4 * k * a.c[start + k];
      c[start + k - 1] = term + (k + 1 < width ? c[start + k + 1] : 0);
      // An error here enters every second coefficient below.
      partial += k * (Math.abs(term) + Math.abs(c[start + k - 1]));
    }
    c[start] /= 2;
  }
  return model(c, width, UNIT * partial);
}

/** The function of z and w that results when z w takes the place of w. */
export function onTriangle(a: Model): Model {
  return transpose(compose(transpose(a), model(new Float64Array(4).fill(0.25), 2)));
}
