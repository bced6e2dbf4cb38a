import type { Elementary } from "../../../../backends/arithmetic.ts";
import { type BinaryName, derive, type UnaryName } from "../../../../backends/derived.ts";
import { Failed } from "./failed.ts";
import { isZero, listOf } from "./rounded.ts";
import { type Operation, operate, slopesOf } from "./slopes.ts";

/** A constant plus a weighted sum of a tape's entries. A list of linear forms is an operator matrix. */
export interface Form<T> {
  readonly constant: T;
  readonly terms: ReadonlyMap<number, T>;
}

/** An unknown coefficient, or a nonlinear operation on earlier entries. */
type Entry<T> = { readonly column: number } | (Operation & { readonly operands: readonly Form<T>[] });

/** With their derivatives, more entries than these take gigabytes. */
const MAX_ENTRIES = 100_000;
const NO_TERMS: ReadonlyMap<number, never> = new Map<number, never>();

/**
 * Records a discrete system. Data and linear steps are carried out at once, so that an iteration repeats only the
 * nonlinear operations.
 */
export class Tape<T> {
  readonly A: Elementary<T>;
  /** The arithmetic that records. Its comparisons see the constant parts alone. */
  readonly forms: Elementary<Form<T>>;
  /** The number of unknown coefficients. */
  size = 0;
  private readonly entries: Entry<T>[] = [];
  private point: readonly T[] = [];
  private values: T[] = [];

  constructor(A: Elementary<T>) {
    this.A = A;
    const minusOne = A.neg(A.one);
    this.forms = derive<Form<T>>({
      name: A.name,
      kind: "approximate",
      from: (x) => this.constant(A.from(x)),
      pi: () => this.constant(A.pi),
      pown: (a, n) => (n === 1 ? a : this.record({ op: "pown", n }, [a])),
      unary: (op: UnaryName, a) => (op === "neg" ? this.combine([minusOne], [a]) : this.record({ op }, [a])),
      binary: (op: BinaryName, a, b) => {
        if (a.terms.size + b.terms.size === 0) return this.constant(A[op](a.constant, b.constant));
        if (op === "add" || op === "sub") return this.combine([A.one, op === "add" ? A.one : minusOne], [a, b]);
        if (op === "mul" && a.terms.size === 0) return this.combine([a.constant], [b]);
        if (op === "mul" && b.terms.size === 0) return this.combine([b.constant], [a]);
        if (op === "div" && b.terms.size === 0) return this.combine([A.div(A.one, b.constant)], [a]);
        return this.record({ op }, [a, b]);
      },
      compare: (mode, relation, a, b) => A[`${mode}${relation}`](a.constant, b.constant),
      approximate: (a) => A.approximate(a.constant),
      bounds: (a) => A.bounds(a.constant),
    });
  }

  get isLinear(): boolean {
    return this.entries.length === this.size;
  }

  constant(constant: T): Form<T> {
    return { constant, terms: NO_TERMS };
  }

  /** `count` new unknown coefficients. */
  unknowns(count: number): Form<T>[] {
    return listOf(count, () => this.push({ column: this.size++ }));
  }

  /** The sum of `weights[k] * forms[k]`. */
  combine(weights: readonly T[], forms: readonly Form<T>[]): Form<T> {
    const { A } = this;
    const terms = new Map<number, T>();
    let constant = A.zero;
    weights.forEach((weight, k) => {
      constant = A.add(constant, A.mul(weight, forms[k].constant));
      if (isZero(A, weight)) return;
      for (const [entry, factor] of forms[k].terms) {
        const term = weight === A.one ? factor : factor === A.one ? weight : A.mul(weight, factor);
        const before = terms.get(entry);
        terms.set(entry, before === undefined ? term : A.add(before, term));
      }
    });
    return { constant, terms };
  }

  /** Gives the unknown coefficients their values. */
  moveTo(point: readonly T[]): void {
    this.point = point;
    this.values = [];
  }

  value(form: Form<T>): T {
    const { A, values } = this;
    let sum = form.constant;
    for (const [index, weight] of form.terms) {
      while (values.length <= index) {
        const entry = this.entries[values.length];
        values.push("column" in entry ? this.point[entry.column] : operate(A, entry, this.operandsOf(entry)));
      }
      sum = A.add(sum, A.mul(weight, values[index]));
    }
    return sum;
  }

  /** The derivatives of `forms` by the unknown coefficients, at their present values. */
  jacobian(forms: readonly Form<T>[]): T[][] {
    const { A } = this;
    const rates: Form<T>[] = [];
    const rateOf = ({ terms }: Form<T>) =>
      this.combine(
        [...terms.values()],
        Array.from(terms.keys(), (index) => rateAt(index)),
      );
    const rateAt = (index: number): Form<T> => {
      while (rates.length <= index) {
        const entry = this.entries[rates.length];
        rates.push(
          "column" in entry
            ? { constant: A.zero, terms: new Map([[entry.column, A.one]]) }
            : this.combine(slopesOf(A, entry, this.operandsOf(entry)), entry.operands.map(rateOf)),
        );
      }
      return rates[index];
    };
    return forms.map(rateOf).map(({ terms }) => listOf(this.size, (column) => terms.get(column) ?? A.zero));
  }

  /** The derivatives of `form` by the unknown coefficients, recorded so that they can be differentiated again. */
  gradient(form: Form<T>): Form<T>[] {
    const F = this.forms;
    const received = this.entries.map(() => ({ weights: [] as T[], forms: [] as Form<T>[] }));
    const send = ({ terms }: Form<T>, rate: Form<T>): void => {
      for (const [index, weight] of terms) {
        received[index].weights.push(weight);
        received[index].forms.push(rate);
      }
    };
    send(form, F.one);
    const gradient = new Array<Form<T>>(this.size);
    for (let index = received.length - 1; index >= 0; index--) {
      const entry = this.entries[index];
      const rate = this.combine(received[index].weights, received[index].forms);
      if ("column" in entry) gradient[entry.column] = rate;
      else if (received[index].forms.length > 0) {
        const slopes = slopesOf(F, entry, entry.operands);
        for (const [k, operand] of entry.operands.entries()) send(operand, F.mul(rate, slopes[k]));
      }
    }
    return gradient;
  }

  private operandsOf({ operands }: { readonly operands: readonly Form<T>[] }): T[] {
    return operands.map((operand) => this.value(operand));
  }

  private record(operation: Operation, operands: readonly Form<T>[]): Form<T> {
    if (operands.some(({ terms }) => terms.size > 0)) return this.push({ ...operation, operands });
    return this.constant(operate(this.A, operation, this.operandsOf({ operands })));
  }

  private push(entry: Entry<T>): Form<T> {
    if (this.entries.length === MAX_ENTRIES) throw new Failed("the discrete system would be too large");
    return { constant: this.A.zero, terms: new Map([[this.entries.push(entry) - 1, this.A.one]]) };
  }
}
