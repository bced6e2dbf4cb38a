import {
  type BinaryName,
  binaryFunction,
  type IntegralTerm,
  type SampleTerm,
  type Term,
  unaryFunction,
  uses,
} from "./term.ts";

/** What the values of samples and integrals come from. */
export interface Source {
  sample(term: SampleTerm, points: Points): Float64Array;
  integral(term: IntegralTerm, points: Points): Float64Array;
}

/** Where the points under an integral sign come from: point i lies in the integral at point `owners[i]` of `outer`. */
export interface Nesting {
  readonly outer: Points;
  readonly owners: Int32Array;
}

/** Many points, at all of which a term is evaluated in one pass. */
export class Points {
  readonly size: number;
  private readonly coordinates: ReadonlyMap<number, Float64Array>;
  private readonly nesting?: Nesting;
  private readonly data = new Map<Term, Float64Array>();
  /** The values of terms with unknowns, which hold for one source only. */
  private readonly live = new Map<Term, Float64Array>();
  private source?: Source;

  constructor(size: number, coordinates: ReadonlyMap<number, Float64Array>, nesting?: Nesting) {
    this.size = size;
    this.coordinates = coordinates;
    this.nesting = nesting;
  }

  /** Every choice of one value from each list, with the last running fastest. List k fills slot k. */
  static grid(lists: readonly ArrayLike<number>[]): Points {
    const size = lists.reduce((product, list) => product * list.length, 1);
    let stride = size;
    const coordinates = lists.map((list, slot): [number, Float64Array] => {
      stride /= list.length;
      const values = new Float64Array(size);
      for (let i = 0; i < size; i++) values[i] = list[Math.floor(i / stride) % list.length];
      return [slot, values];
    });
    return new Points(size, new Map(coordinates));
  }

  /** The points `owners` of these, each with one more coordinate. */
  nest(owners: Int32Array, slot: number, values: Float64Array): Points {
    return new Points(owners.length, new Map([[slot, values]]), { outer: this, owners });
  }

  /** Some of these points. */
  select(owners: Int32Array): Points {
    return new Points(owners.length, new Map(), { outer: this, owners });
  }

  /** The value of a term at each point. The array is shared with later calls. */
  values(term: Term, source: Source): Float64Array {
    if (term.live && source !== this.source) {
      this.live.clear();
      this.source = source;
    }
    const known = term.live ? this.live : this.data;
    let values = known.get(term);
    if (values === undefined) {
      values = this.compute(term, source);
      known.set(term, values);
    }
    return values;
  }

  private compute(term: Term, source: Source): Float64Array {
    if (term.op === "number") return new Float64Array(this.size).fill(term.value);
    if (this.nesting && !term.live && ![...this.coordinates.keys()].some((slot) => uses(term, slot))) {
      return gather(this.nesting.outer.values(term, source), this.nesting.owners);
    }
    if (term.op === "coordinate") return this.coordinates.get(term.slot) as Float64Array;
    if (term.op === "sample") return source.sample(term, this);
    if (term.op === "integral") return source.integral(term, this);
    if (!("b" in term)) return this.values(term.a, source).map(unaryFunction(term.op));
    const [a, b] = [term.a, term.b].map((part) =>
      part.op === "number" ? Float64Array.of(part.value) : this.values(part, source),
    );
    return combine(term.op, a, b, this.size);
  }
}

export function gather(values: Float64Array, indices: Int32Array): Float64Array {
  const out = new Float64Array(indices.length);
  for (let i = 0; i < out.length; i++) out[i] = values[indices[i]];
  return out;
}

/** An operation entry by entry. An array of one entry stands for that value everywhere. */
export function combine(op: BinaryName, a: Float64Array, b: Float64Array, size = a.length): Float64Array {
  const out = new Float64Array(size);
  const maskA = a.length === 1 ? 0 : -1;
  const maskB = b.length === 1 ? 0 : -1;
  if (op === "add") for (let i = 0; i < size; i++) out[i] = a[i & maskA] + b[i & maskB];
  else if (op === "sub") for (let i = 0; i < size; i++) out[i] = a[i & maskA] - b[i & maskB];
  else if (op === "mul") for (let i = 0; i < size; i++) out[i] = a[i & maskA] * b[i & maskB];
  else if (op === "div") for (let i = 0; i < size; i++) out[i] = a[i & maskA] / b[i & maskB];
  else {
    const apply = binaryFunction(op);
    for (let i = 0; i < size; i++) out[i] = apply(a[i & maskA], b[i & maskB]);
  }
  return out;
}

/** The largest magnitude, or NaN if there is one. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

/** `count` equally spaced numbers from `from` to `to`. */
export function spaced(from: number, to: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) =>
    i === count - 1 ? to : from + ((to - from) * i) / (count - 1),
  );
}
