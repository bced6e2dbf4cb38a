/** Special functions to a few units of rounding. Those of the `float` backend are too slow to call at every node. */

/** Lanczos's series for g = 607/128, with Godfrey's coefficients. */
const LANCZOS = [
  0.9999999999999971, 57.15623566586292, -59.59796035547549, 14.136097974741746, -0.4919138160976202,
  3.399464998481189e-5, 4.652362892704858e-5, -9.837447530487956e-5, 1.580887032249125e-4, -2.1026444172410488e-4,
  2.1743961811521265e-4, -1.643181065367639e-4, 8.441822398385275e-5, -2.6190838401581408e-5, 3.6899182659531625e-6,
];

export function gamma(at: number): number {
  if (!(Math.abs(at) < 200)) return at > 0 ? Infinity : Number.NaN;
  let [x, factor] = [at, 1];
  for (; x < 1; x++) factor /= x;
  while (x >= 2) factor *= --x;
  if (x === 1) return Number.isFinite(factor) || at > 0 ? factor : Number.NaN;
  let sum = 0;
  for (let k = LANCZOS.length - 1; k > 0; k--) sum += LANCZOS[k] / (x - 1 + k);
  const t = x + 607 / 128 - 0.5;
  return factor * Math.sqrt(2 * Math.PI) * t ** (x - 0.5) * Math.exp(-t) * (sum + LANCZOS[0]);
}

export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let term = x, k = 3; sum + term !== sum; term *= (2 * x * x) / k, k += 2) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730];

/** The derivative of order n + 1 of log Γ, by recurrence and Stirling's series. */
export function polygamma(at: number, n: number): number {
  if (!(at > -200)) return Number.NaN;
  let [x, sum] = [at, 0];
  for (; x < 20 + n; x++) sum += gamma(n + 1) / x ** (n + 1);
  sum += (n === 0 ? -Math.log(x) : gamma(n) / x ** n) + gamma(n + 1) / (2 * x ** (n + 1));
  BERNOULLI.forEach((b, k) => {
    sum += (b * gamma(2 * k + 2 + n)) / (gamma(2 * k + 3) * x ** (2 * k + 2 + n));
  });
  return n % 2 === 0 ? -sum : sum;
}
