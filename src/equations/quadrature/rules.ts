/** A quadrature rule on [0, 1]. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const gaussRules = new Map<number, Rule>();
const legendreTables = new Map<number, Float64Array>();

/** Writes the Legendre polynomials of degree below `size` at `u` in [-1, 1] into `out`. */
export function legendreBasis(out: Float64Array, size: number, u: number): void {
  let previous = 0;
  let current = 1;
  for (let k = 0; k < size; k++) {
    out[k] = current;
    const next = ((2 * k + 1) * u * current - k * previous) / (k + 1);
    previous = current;
    current = next;
  }
}

/** The Gauss-Legendre rule with `size` nodes. */
export function gaussRule(size: number): Rule {
  let rule = gaussRules.get(size);
  if (rule !== undefined) return rule;
  rule = { nodes: new Float64Array(size), weights: new Float64Array(size) };
  const p = new Float64Array(size + 1);
  for (let i = 0; 2 * i < size; i++) {
    let u = (1 - (size - 1) / (8 * size ** 3)) * Math.cos((Math.PI * (i + 0.75)) / (size + 0.5));
    let slope = 0;
    for (let step = 0; step < 4; step++) {
      legendreBasis(p, size + 1, u);
      slope = (size * (p[size - 1] - u * p[size])) / ((1 - u) * (1 + u));
      u -= p[size] / slope;
    }
    rule.nodes[i] = (1 - u) / 2;
    rule.nodes[size - 1 - i] = (1 + u) / 2;
    rule.weights[i] = rule.weights[size - 1 - i] = 1 / ((1 - u) * (1 + u) * slope * slope);
  }
  gaussRules.set(size, rule);
  return rule;
}

/** Row i holds w_i (2k + 1) P_k at Gauss node i, so that it takes values to Legendre coefficients. */
function legendreTable(size: number): Float64Array {
  let table = legendreTables.get(size);
  if (table !== undefined) return table;
  table = new Float64Array(size * size);
  const { nodes, weights } = gaussRule(size);
  for (let i = 0; i < size; i++) {
    const row = table.subarray(i * size, (i + 1) * size);
    legendreBasis(row, size, 1 - 2 * nodes[i]);
    for (let k = 0; k < size; k++) row[k] *= weights[i] * (2 * k + 1);
  }
  legendreTables.set(size, table);
  return table;
}

/**
 * The rule on the Gauss-Legendre nodes for the weight β s^(β - 1), exact below degree `size`. Its moments are known
 * in closed form, so a variable order costs no eigenvalue problem, and β = 0 gives the limit, the value at 0.
 */
export function powerRule(size: number, beta: number): Rule {
  const table = legendreTable(size);
  const weights = new Float64Array(size);
  let moment = 1;
  for (let k = 0; k < size; k++) {
    for (let i = 0; i < size; i++) weights[i] += table[i * size + k] * moment;
    moment *= (k + 1 - beta) / (k + 1 + beta);
  }
  // The weights sum to 1; saying so removes most of the rounding error of the table.
  const total = weights.reduce((sum, weight) => sum + weight);
  return { nodes: gaussRule(size).nodes, weights: weights.map((weight) => weight / total) };
}

/** The tanh-sinh rule, for a logarithm or a power no lower than `exponent` > -1 at 0. */
export function clusteredRule(exponent: number): Rule {
  const step = 1 / 8;
  const depth = Math.min(38 / (1 + exponent), 560);
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let t = -Math.floor(Math.asinh(depth / Math.PI) / step + 1) * step; t < 3.2; t += step) {
    const decay = Math.exp(-Math.PI * Math.sinh(t));
    const node = 1 / (1 + decay);
    nodes.push(node);
    weights.push(step * Math.PI * Math.cosh(t) * node * (decay * node));
  }
  return { nodes: Float64Array.from(nodes), weights: Float64Array.from(weights) };
}
