import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { Reader } from "../check/reader.ts";
import type { Poly, Ring } from "../check/region/ring.ts";
import { factNamed, type State, step } from "../check/region/rules.ts";
import { type ExactBox, type Fact, rangeRefutes, type Side, termwiseRange } from "../check/region/signs.ts";
import { rationalNumeral } from "../model/numerals.ts";
import { degreesOf, evaluatePolynomial } from "../model/polynomial.ts";
import type { Work } from "../model/work.ts";
import { type Budget, Satisfied } from "./budget.ts";
import { holds } from "./numbers.ts";

export type Point = readonly Fraction[];

/** The number of a fact, or the name of an end of a side. */
export type FactName = number | string;

/** The text of a proof that a goal has no point, or undefined if none was found. */
export type Attempt = Work<string | undefined>;
export type Tactic = (goal: Goal) => Attempt;

/** What the goals of one proof share. */
export interface Setting {
  readonly ring: Ring;
  readonly budget: Budget;
  readonly effort: number;
  /** The variables from this one on are atoms. */
  readonly firstAtom: number;
  /** Ends of atoms' sides that follow from the atoms' laws, so that forgetting them loses nothing. */
  readonly implied: ReadonlySet<Fraction>;
  /** Is shown each point that may be one of the system. */
  readonly offer: (point: Point) => void;
}

interface History {
  /** The fact that the proof is about; the others are its hypotheses. */
  readonly claim: number;
  /** A point at which the claim is known to reach equality. */
  readonly zero?: Point;
  /** From the present variables back to those of the system. */
  readonly restore: (point: Point) => Point | undefined;
  /** The text that leads to this state from the last branching. */
  readonly before: string;
}

export function polynomialText(p: Poly): string {
  const terms = p.terms.map(({ exponents, coefficient }) => {
    const powers = exponents.flatMap((e, v) => (e === 0 ? [] : e === 1 ? `x${v}` : `x${v}^${e}`));
    return ` ${rationalNumeral(coefficient)} ${powers.join("*") || "1"}`;
  });
  return terms.join("");
}

const listed = (names: readonly FactName[]): string => names.map((name) => ` ${name}`).join("");

/** Terms of a sum. */
export const productTerm = (weight: Fraction, factors: readonly FactName[]): string =>
  `product ${rationalNumeral(weight)}${listed(factors)}\n`;
export const multipleTerm = (equation: FactName, multiplier: Poly): string =>
  `multiple ${equation}${polynomialText(multiplier)}\n`;
export function squaresTerm(weight: Fraction, factors: readonly FactName[], basis: readonly Poly[], gram: bigint[][]) {
  const rows = basis.map((b, i) => `row ${gram[i].slice(0, i + 1).join(" ")}${polynomialText(b)}\n`);
  return `squares ${rationalNumeral(weight)} ${basis.length}${listed(factors)}\n${rows.join("")}`;
}

/** The variables that occur in some of these polynomials. */
export function variablesOf(...polynomials: readonly Poly[]): number[] {
  const degrees = polynomials.map(degreesOf);
  return [...(degrees[0] ?? []).keys()].filter((v) => degrees.some((own) => own[v] > 0));
}

export function satisfies(value: Fraction, relation: Fact["relation"]): boolean {
  return value.n === 0n ? relation !== ">" : value.s > 0n && relation !== "=";
}

/** A state that is to be refuted. Each step is written as text and taken by the checker's own rules. */
export class Goal {
  readonly ring: Ring;
  readonly budget: Budget;
  readonly box: ExactBox;
  readonly facts: readonly Fact[];

  constructor(
    readonly setting: Setting,
    state: State,
    readonly history: History,
  ) {
    ({ ring: this.ring, budget: this.budget } = setting);
    ({ box: this.box, facts: this.facts } = state);
  }

  get claim(): number {
    return this.history.claim;
  }

  get last(): number {
    return this.facts.length - 1;
  }

  get variables(): number[] {
    return variablesOf(...this.facts.map(({ p }) => p));
  }

  fact(name: FactName): Fact {
    return factNamed(this.ring, this, String(name));
  }

  range(p: Poly): Side {
    return termwiseRange(p, this.box, this.budget.spend);
  }

  value(p: Poly, point: Point): Fraction {
    this.budget.spend(2 * p.terms.length);
    return evaluatePolynomial(rational, p, point);
  }

  with(change: Partial<History>): Goal {
    return new Goal(this.setting, this, { ...this.history, ...change });
  }

  /** The same goal, whose points `back` takes to those of the goal before its last step. */
  restoredBy(back: (point: Point) => Point | undefined): Goal {
    const restore = (point: Point): Point | undefined => {
      const earlier = back(point);
      return earlier && this.history.restore(earlier);
    };
    return this.with({ restore });
  }

  /** Throws `Satisfied` if `point` is a point of this goal. */
  probe(point: Point): void {
    if (!this.box.every((side, v) => holds(side, point[v]))) return;
    if (!this.facts.every(({ p, relation }) => satisfies(this.value(p, point), relation))) return;
    const original = this.history.restore(point);
    if (original) this.setting.offer(original);
    throw new Satisfied();
  }

  /** The whole proof, given that of this state. */
  closedBy(text: string): string {
    return this.history.before + text;
  }

  /** The whole proof, if the terms of this fact show that it fails. */
  closedByTerms(k = this.last): string | undefined {
    const { p, relation } = this.facts[k];
    return rangeRefutes(this.range(p), relation) ? this.closedBy(`terms ${k}\n`) : undefined;
  }

  private children(text: string): Goal[] {
    this.budget.spend(5 + text.length / 20);
    const history = { ...this.history, before: "" };
    return step(this.ring, this, new Reader([text])).map((state) => new Goal(this.setting, state, history));
  }

  /** Takes a step and goes on with its last state. `close` must refute any others at once. */
  take(text: string, close?: (other: Goal, k: number) => string | undefined): Goal {
    const children = this.children(text);
    const proofs = children.slice(0, -1).map((other, k) => close?.(other, k) ?? this.budget.giveUp());
    return children[proofs.length].with({ before: this.history.before + text + proofs.join("") });
  }

  /** Takes a step and refutes each of its states. */
  *branch(text: string, refute: (child: Goal, k: number) => Attempt): Attempt {
    let proof = text;
    for (const [k, child] of this.children(text).entries()) {
      yield* this.budget.pause();
      const part = yield* refute(child, k);
      if (part === undefined) return undefined;
      proof += part;
    }
    return this.closedBy(proof);
  }

  cut(v: number, at: Fraction, refute: (child: Goal, k: number) => Attempt): Attempt {
    return this.branch(`cut ${v} ${rationalNumeral(at)}\n`, refute);
  }

  /** Refutes the cases p > 0, -p > 0 and p = 0, each of which is its goal's last fact. */
  cases(p: Poly, refute: (child: Goal, k: number) => Attempt): Attempt {
    return this.branch(`cases${polynomialText(p)}\n`, refute);
  }

  /** Refutes the cases p > 0 and -p >= 0 likewise. */
  halves(p: Poly, refute: (child: Goal, k: number) => Attempt): Attempt {
    return this.branch(`halves${polynomialText(p)}\n`, refute);
  }

  /** Adds the sum of these terms as the last fact. */
  sum(...terms: readonly string[]): Goal {
    return this.take(`sum ${terms.length}\n${terms.join("")}`);
  }

  /** Adds, as the last fact, the quotient of one fact by another that is strict. */
  divide(whole: number, divisor: number, quotient: Poly): Goal {
    return this.take(`divide ${whole} ${divisor}${polynomialText(quotient)}\n`);
  }

  keep(names: readonly FactName[]): Goal {
    const claim = names.indexOf(this.claim);
    return this.take(`keep${listed(names)}\n`).with({ claim: claim < 0 ? names.length - 1 : claim });
  }

  /** Puts the last fact in the place of fact `k`. */
  replacing(k: number): Goal {
    return this.keep([...this.facts.keys()].with(k, this.last).slice(0, -1)).with({ claim: this.claim });
  }

  /** Turns the ends of a variable's side into facts, before a step that forgets them. */
  keepingSide(v: number): Goal {
    const ends = (["lo", "hi"] as const).filter((end) => {
      const at = this.box[v][end];
      return at && !this.setting.implied.has(at);
    });
    return ends.length === 0 ? this : this.keep([...this.facts.keys(), ...ends.map((end) => `${end}${v}`)]);
  }

  /** Replaces variable `v` by `p`, which is a constant times `v` plus a polynomial in the others. */
  change(v: number, p: Poly): Goal {
    const { zero } = this.history;
    const [b, a] = this.ring.coefficients(p, v);
    return this.take(`change ${v}${polynomialText(p)}\n`)
      .with({ zero: zero?.with(v, this.value(p, zero)) })
      .restoredBy((point) => point.with(v, point[v].sub(this.value(b, point)).div(this.value(a, point))));
  }

  /** Replaces variable `v` by its difference from `p`. */
  shift(v: number, p: Poly): Goal {
    return p.terms.length === 0 ? this : this.change(v, this.ring.minus(this.ring.term(rational.one, v, 1), p));
  }
}
