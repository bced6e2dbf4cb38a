import type Fraction from "fraction.js";
import { bitLength } from "../../../backends/dyadic.ts";
import { SureboundError } from "../../../backends/error.ts";
import { decimalPlaces } from "../numeral.ts";
import { nameKey } from "../signs.ts";

/** A name as `.sb` writes it: bare where it can be, and in quotes otherwise. */
export function spellName(name: string): string {
  return /^[A-Za-z_\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9][\w\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9]*$/.test(name)
    ? name
    : JSON.stringify(name);
}

const LONG_DECIMAL = 30;

/** The literal whose value is exactly |value|. Undefined if only a quotient can write it. */
export function spellMagnitude(value: Fraction): string | undefined {
  const places = decimalPlaces(value);
  if (places === undefined) return undefined;
  const { n, d } = value;
  const all = String((n * 10n ** BigInt(places)) / d);
  let length = all.length;
  while (length > 1 && all[length - 1] === "0") length--;
  if (length > LONG_DECIMAL && d > 1n && (d & (d - 1n)) === 0n) return `0x${n.toString(16)}p-${bitLength(d) - 1}`;
  const exponent = all.length - 1 - places;
  if (exponent < -6 || all.length - length > 6) {
    return `${all[0]}${length > 1 ? "." : ""}${all.slice(1, length)}e${exponent}`;
  }
  const padded = all.padStart(places + 1, "0");
  return places === 0 ? all : `${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

/** The names of one printed problem. New names and built-ins keep clear of those that the problem declares. */
export class Vocabulary {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(declared: readonly string[]) {
    for (const name of declared) {
      if (name === "" || this.taken.has(nameKey(name))) {
        throw new SureboundError("name", `the name ${spellName(name)} cannot be declared: it is empty or taken`);
      }
      this.taken.add(nameKey(name));
    }
  }

  /** `stem`, `stem2`, `stem3`, ...: the first that is free. */
  fresh(stem: string): string {
    for (let count = this.counts.get(stem) ?? 1; ; count++) {
      const name = count === 1 ? stem : `${stem}${count}`;
      if (this.taken.has(name)) continue;
      this.taken.add(name);
      this.counts.set(stem, count);
      return name;
    }
  }

  /** Built-ins are read in any case, so one that a declared name shadows is still there in capitals. */
  builtIn(word: string): string {
    if (!this.taken.has(word)) return word;
    const spellings = [
      word.toUpperCase(),
      word[0].toUpperCase() + word.slice(1),
      word[0] + word.slice(1).toUpperCase(),
    ];
    const free = spellings.find((spelling) => !this.taken.has(spelling));
    if (free === undefined) throw new SureboundError("name", `the declared names hide every spelling of ${word}`);
    return free;
  }
}
