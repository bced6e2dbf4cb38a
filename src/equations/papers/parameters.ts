import type Fraction from "fraction.js";
import { SureboundError } from "../../../backends/error.ts";
import { didYouMean, quote } from "../../formats/suggest.ts";
import { exactOption, refuseOption } from "../../model/call.ts";

/** The highest degree of a named method. */
export const MAX_DEGREE = 64;

/** How a method presents itself. */
export interface Description {
  readonly name: string;
  /** The problems that it is for, as a refusal names them. */
  readonly kind: string;
  /** Its parameters, beside those of the precision. */
  readonly keys: readonly string[];
}

/** The parameters given to a method, each checked as it is read. */
export class Parameters {
  readonly method: Description;
  private readonly given: ReadonlyMap<string, string>;

  constructor(method: Description, given: ReadonlyMap<string, string>) {
    this.method = method;
    this.given = given;
    const keys = [...method.keys, "bits", "digits"];
    const stray = [...given.keys()].find((key) => !keys.includes(key));
    if (stray !== undefined) {
      const help = didYouMean(stray, keys) || `; it has ${keys.join(", ")}`;
      throw new SureboundError("usage", `the method ${method.name} has no parameter ${quote(stray)}${help}`);
    }
  }

  whole(key: string, least: number, most: number): number | undefined {
    const text = this.given.get(key);
    if (text === undefined) return undefined;
    const value = /^\d+$/.test(text) ? Number(text) : Number.NaN;
    return value >= least && value <= most ? value : this.refuse(key, `a whole number from ${least} to ${most}`);
  }

  /** An exact number for which `accepts` holds, as `expected` says in words. */
  real(key: string, expected: string, accepts: (value: Fraction) => boolean): Fraction | undefined {
    const text = this.given.get(key);
    if (text === undefined) return undefined;
    const value = exactOption(this.label(key), text);
    return accepts(value) ? value : this.refuse(key, expected);
  }

  /** One of some words, by default the first. */
  word<Word extends string>(key: string, words: readonly Word[]): Word {
    const text = this.given.get(key) ?? words[0];
    return words.find((word) => word === text) ?? this.refuse(key, words.join(" or "));
  }

  private label(key: string): string {
    return `the parameter ${key} of ${this.method.name}`;
  }

  private refuse(key: string, expected: string): never {
    return refuseOption(this.label(key), expected, this.given.get(key));
  }
}
