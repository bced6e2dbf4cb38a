import { dot, multiplyMatrixVector, transpose } from "../../../algebra/matrix.ts";
import { jacobi, type Orthonormal, type Rule } from "./orthogonal.ts";
import { isFiniteIn, listOf, type Numbers, twoTo } from "./rounded.ts";

/** The most nodes of a Gauss rule, beyond what the precision itself calls for. */
const MAX_GAUSS = 160;
/** The steps of the tanh-sinh rules are 2 to the minus these, more at a higher precision. */
const LEVELS = [3, 4, 5];

/** Quadrature on [0, 1] in any precision, for the weight 1 or, given β >= 0, for the weight β s^(β - 1). */
export class Quadrature<T> {
  readonly legendre: Orthonormal<T>;
  /** The largest relative gap that was left between the two best rules for an integral. */
  doubt = 0;
  private readonly numbers: Numbers<T>;
  private readonly tables = new Map<number, T[][]>();
  private readonly clusters = new Map<number, Rule<T>>();

  constructor(numbers: Numbers<T>) {
    this.numbers = numbers;
    this.legendre = jacobi(numbers, numbers.A.zero, numbers.A.zero);
  }

  /** A number of Gauss nodes that integrates this degree exactly, within reason. Few sizes occur, so rules are shared. */
  sizeFor(degree: number): number {
    return Math.min(8 * Math.ceil((degree + 1) / 16), MAX_GAUSS + 8 * Math.floor(this.numbers.bits / 32));
  }

  /**
   * The first of ever finer rules that agrees with the next on `probe`, with its result. Gauss rules come first, then
   * tanh-sinh rules, which bear a singularity at an end.
   */
  choose(degree: number, probe: (s: T) => T, beta?: T): { rule: Rule<T>; value: T } {
    const { A, bits, workingBits } = this.numbers;
    const size = this.sizeFor(beta === undefined ? degree : 2 * degree);
    const extra = Math.max(0, Math.round(Math.log2(bits / 53)));
    const rules = [
      ...[size, size + 8, 2 * size + 16].map((count) => () => this.gauss(count, beta)),
      ...LEVELS.map((level) => () => this.clustered(level + extra, beta)),
    ];
    let before: { rule: Rule<T>; value: T } | undefined;
    let best = { gap: Infinity, found: before };
    for (const make of rules) {
      const rule = make();
      const values = rule.nodes.map(probe);
      const found = { rule, value: dot(A, rule.weights, values) };
      if (!isFiniteIn(A, found.value)) return before ?? found;
      if (before) {
        const scale = values.reduce((sum, value, i) => A.add(sum, A.abs(A.mul(value, rule.weights[i]))), A.zero);
        const gap = A.abs(A.sub(found.value, before.value));
        if (A.certainlyLessOrEqual(gap, A.mul(scale, twoTo(A, -Math.min(bits, workingBits - 6))))) {
          return { rule: before.rule, value: found.value };
        }
        const share = A.approximate(A.div(gap, scale));
        if (share < best.gap) best = { gap: share, found };
      }
      before = found;
    }
    this.doubt = Math.max(this.doubt, best.gap);
    return best.found ?? (before as { rule: Rule<T>; value: T });
  }

  /** With β, the weights come from the Legendre moments, which are known in closed form. */
  private gauss(size: number, beta?: T): Rule<T> {
    const { A } = this.numbers;
    const rule = this.legendre.gauss(size);
    if (beta === undefined) return rule;
    const table = this.tables.get(size) ?? transpose(this.legendre.projector(size, size));
    this.tables.set(size, table);
    const moments = powerMoments(this.numbers, A.sub(beta, A.one), size);
    return { nodes: rule.nodes, weights: multiplyMatrixVector(A, table, moments) };
  }

  /** With β, in the variable s^β, which takes up the weight. */
  private clustered(level: number, beta?: T): Rule<T> {
    const { A, workingBits } = this.numbers;
    let rule = this.clusters.get(level);
    if (rule === undefined) {
      // The nodes stay far enough from the ends to differ from them.
      const reach = Math.floor(Math.asinh(((workingBits - 10) * Math.LN2) / Math.PI) * 2 ** level);
      const steps = listOf(2 * reach + 1, (k) => A.from((k - reach) / 2 ** level));
      const nodes = steps.map((t) => A.div(A.one, A.add(A.one, A.exp(A.neg(A.mul(A.pi, A.sinh(t)))))));
      const scale = A.mul(A.pi, twoTo(A, -level));
      const weights = steps.map((t, k) => A.mul(A.mul(scale, A.cosh(t)), A.mul(nodes[k], nodes[2 * reach - k])));
      rule = { nodes, weights };
      this.clusters.set(level, rule);
    }
    return beta === undefined ? rule : { ...rule, nodes: rule.nodes.map((u) => A.pow(u, A.div(A.one, beta))) };
  }
}

/** The integrals over [0, 1] of (p + 1) z^p times each of the first `size` orthonormal Legendre polynomials. */
export function powerMoments<T>({ A }: Numbers<T>, p: T, size: number): T[] {
  let moment = A.one;
  return listOf(size, (k) => {
    if (k > 0) moment = A.mul(moment, A.div(A.sub(p, A.from(k - 1)), A.add(p, A.from(k + 1))));
    return A.mul(moment, A.sqrt(A.from(2 * k + 1)));
  });
}
