import { float } from "../../../backends/float.ts";
import type { FunctionName } from "../../model/expression.ts";
import { erf, gamma, polygamma } from "./special.ts";

export type UnaryName = FunctionName | "neg" | "sign";
export type BinaryName = "add" | "sub" | "mul" | "div" | "pow" | "min" | "max" | "chord" | "polygamma";

export interface Sample {
  readonly op: "sample";
  readonly unknown: number;
  /** By axis, as `args` is. */
  readonly orders: readonly number[];
  readonly args: readonly Term[];
}

export interface Integral {
  readonly op: "integral";
  readonly body: Term;
  readonly slot: number;
  readonly from: Term;
  readonly to: Term;
  /** With an order β >= 0, the weight is (to - s)^(β - 1) / Γ(β). Order 0 gives the body at `to`. */
  readonly order?: Term;
  /** It stands for a fractional derivative, so the derivatives in its body call for side conditions. */
  readonly differentiates?: boolean;
}

type Shape =
  | { readonly op: "number"; readonly value: number }
  /** The first slots are the axes, measured from their left ends. An integral binds the slot of its depth. */
  | { readonly op: "coordinate"; readonly slot: number }
  | { readonly op: UnaryName; readonly a: Term }
  | { readonly op: BinaryName; readonly a: Term; readonly b: Term }
  | Sample
  | Integral;

interface Traits {
  readonly id: number;
  /** A bit for each slot that is free in it. */
  readonly free: number;
  /** Whether it holds an unknown function. */
  readonly live: boolean;
}

/** An expression of a function equation, simplified and in floating point. It only ever proposes. */
export type Term = Shape & Traits;
export type SampleTerm = Sample & Traits;
export type IntegralTerm = Integral & Traits;

export const uses = (term: Term, slot: number): boolean => (term.free & (1 << slot)) !== 0;

export function parts(term: Shape): readonly Term[] {
  if (term.op === "sample") return term.args;
  if (term.op === "integral") return [term.body, term.from, term.to, ...(term.order ? [term.order] : [])];
  return "b" in term ? [term.a, term.b] : "a" in term ? [term.a] : [];
}

/** Every term within `roots`, once. `enter` says which parts of a term to look into. */
export function within(roots: readonly Term[], enter: (term: Term) => readonly Term[] = parts): Set<Term> {
  const found = new Set(roots);
  for (const term of found) for (const part of enter(term)) found.add(part);
  return found;
}

export function unaryFunction(op: UnaryName): (x: number) => number {
  if (op === "gamma" || op === "erf") return op === "gamma" ? gamma : erf;
  return op === "sign" ? Math.sign : float[op];
}

export function binaryFunction(op: BinaryName): (a: number, b: number) => number {
  if (op === "pow") return Math.pow;
  // (r^p - 1) / (r - 1), without cancellation near r = 1.
  if (op === "chord") return (r, p) => (r === 1 ? p : Math.expm1(p * Math.log(r)) / (r - 1));
  return op === "polygamma" ? polygamma : float[op];
}

/** Builds terms so that equal ones are one object. */
export class Terms {
  private readonly known = new Map<string, Term>();
  readonly zero = this.number(0);
  readonly one = this.number(1);

  private intern(shape: Shape, detail: string | number = ""): Term {
    const inner = parts(shape);
    const key = `${shape.op} ${detail} ${inner.map((part) => part.id)}`;
    let term = this.known.get(key);
    if (term === undefined) {
      let free = shape.op === "coordinate" ? 1 << shape.slot : 0;
      inner.forEach((part, k) => {
        free |= shape.op === "integral" && k === 0 ? part.free & ~(1 << shape.slot) : part.free;
      });
      term = { ...shape, id: this.known.size, free, live: shape.op === "sample" || inner.some((part) => part.live) };
      this.known.set(key, term);
    }
    return term;
  }

  number(value: number): Term {
    return this.intern({ op: "number", value }, value);
  }

  coordinate(slot: number): Term {
    return this.intern({ op: "coordinate", slot }, slot);
  }

  sample(unknown: number, orders: readonly number[], args: readonly Term[]): Term {
    return this.intern({ op: "sample", unknown, orders, args }, `${unknown} ${orders}`);
  }

  integral({ body, slot, from, to, order, differentiates }: Omit<Integral, "op">): Term {
    if (body === this.zero) return body;
    return this.intern({ op: "integral", body, slot, from, to, order, differentiates }, `${slot} ${differentiates}`);
  }

  unary(op: UnaryName, a: Term): Term {
    if (a.op === "number") return this.number(unaryFunction(op)(a.value));
    return op === "neg" ? this.sub(this.zero, a) : this.intern({ op, a });
  }

  binary(op: BinaryName, a: Term, b: Term): Term {
    if (a.op === "number" && b.op === "number") return this.number(binaryFunction(op)(a.value, b.value));
    if (op === "add" || op === "sub") return this.sum(op, a, b);
    if (op === "mul" && (a === this.zero || b === this.one)) return a;
    if (op === "mul" && (b === this.zero || a === this.one)) return b;
    if (op === "div" && (a === this.zero || b === this.one)) return a;
    if (op === "pow" && b === this.one) return a;
    if ((op === "pow" && b === this.zero) || (op === "chord" && b === this.one)) return this.one;
    return this.intern({ op, a, b });
  }

  /** Constants are gathered, so that with x = a + t the term x - a is t, and stays accurate next to a. */
  private sum(op: "add" | "sub", a: Term, b: Term): Term {
    const [[restA, shiftA], [restB, shiftB]] = [this.split(a), this.split(b)];
    const shift = op === "add" ? shiftA + shiftB : shiftA - shiftB;
    let rest: Term;
    if (restB === this.zero) rest = restA;
    else if (op === "sub" && restA === restB) rest = this.zero;
    else if (restA !== this.zero) rest = this.intern({ op, a: restA, b: restB });
    else rest = op === "add" ? restB : restB.op === "neg" ? restB.a : this.intern({ op: "neg", a: restB });
    if (rest === this.zero) return this.number(shift);
    return shift === 0 ? rest : this.intern({ op: "add", a: rest, b: this.number(shift) });
  }

  /** A term as the sum of a rest and a constant. */
  split(term: Term): [rest: Term, shift: number] {
    if (term.op === "number") return [this.zero, term.value];
    return term.op === "add" && term.b.op === "number" && !term.live ? [term.a, term.b.value] : [term, 0];
  }

  add(a: Term, b: Term): Term {
    return this.binary("add", a, b);
  }
  sub(a: Term, b: Term): Term {
    return this.binary("sub", a, b);
  }
  mul(a: Term, b: Term): Term {
    return this.binary("mul", a, b);
  }
  div(a: Term, b: Term): Term {
    return this.binary("div", a, b);
  }
  pow(a: Term, b: Term | number): Term {
    return this.binary("pow", a, typeof b === "number" ? this.number(b) : b);
  }
}
