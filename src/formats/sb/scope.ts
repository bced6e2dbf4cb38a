import { LIMITS, limitError } from "../../model/limits.ts";
import type { Draft, Term } from "../draft.ts";
import { nameKey } from "../signs.ts";
import { quote } from "../suggest.ts";

/** What a name stands for. `index` counts among the variables, the unknown functions or the symbols. */
export type Meaning =
  | { readonly kind: "variable" | "symbol"; readonly term: Term; readonly index: number }
  | { readonly kind: "constant" | "abbreviation"; readonly term: Term }
  | { readonly kind: "function"; readonly index: number };

/** The names that a problem declares. */
export class Scope {
  private readonly meanings = new Map<string, Meaning>();
  private symbols = 0;

  constructor(private readonly draft: Draft) {}

  get(name: string): Meaning | undefined {
    return this.meanings.get(nameKey(name));
  }

  names(): Iterable<string> {
    return this.meanings.keys();
  }

  /** Fails if `name` is taken. */
  reserve(name: string, at: number): void {
    const earlier = this.get(name);
    if (earlier !== undefined)
      this.draft.fail("name", `${quote(name)} is already declared as ${describe(earlier)}`, at);
  }

  define(name: string, meaning: Meaning, at: number): void {
    this.reserve(name, at);
    if (this.meanings.size >= LIMITS.names) throw limitError("names", this.draft.locate(at));
    this.meanings.set(nameKey(name), meaning);
  }

  /** Makes `name` a new symbol, until it is released. */
  bind(name: string, at: number): { readonly term: Term; readonly index: number } {
    const index = this.symbols++;
    const symbol = { kind: "symbol", term: this.draft.node({ op: "symbol", id: index }, at), index } as const;
    this.define(name, symbol, at);
    return symbol;
  }

  release(name: string): void {
    this.meanings.delete(nameKey(name));
  }
}

export function describe({ kind }: Meaning): string {
  return kind === "abbreviation" ? "an abbreviation" : kind === "symbol" ? "a bound name" : `a ${kind}`;
}
