// The stack of assertions, with the names that are declared at each of its levels.
import { LIMITS, limitError } from "../../model/limits.ts";
import { type Mark, type Sort, type Term, Terms } from "./terms.ts";

/** A declared constant is its own body. Without a body, the name is one whose declaration is not supported. */
export interface Meaning {
  readonly parameters: readonly Term[];
  readonly body?: Term;
  /** It was given by `:named`. */
  readonly label?: boolean;
}

interface Level {
  /** How many pushes in a row this stands for. */
  count: number;
  readonly terms: Mark;
  readonly assertions: number;
  readonly declarations: number;
  readonly incomplete: string | undefined;
}

export class Scope {
  readonly terms = new Terms();
  readonly names = new Map<string, Meaning>();
  /** Undefined for a sort that is not supported. */
  readonly sorts = new Map<string, Sort | undefined>();
  readonly assertions: Term[] = [];
  /** Why an assertion that stands in the script is not among `assertions`. */
  incomplete: string | undefined;
  /** Whether declarations outlast their level. */
  globalDeclarations = false;
  depth = 0;
  private readonly declarations: [Map<string, unknown>, string][] = [];
  private readonly levels: Level[] = [];
  private readonly bottom = this.level(0);

  declare<T>(table: Map<string, T>, name: string, meaning: T): void {
    if (table.size >= LIMITS.names) throw limitError("names");
    table.set(name, meaning);
    if (!this.globalDeclarations) this.declarations.push([table, name]);
  }

  /** The declared constants, in order. */
  constants(): Term[] {
    return [...this.names].flatMap(([name, { body }]) => (body?.op === "constant" && body.name === name ? body : []));
  }

  push(count: number): void {
    if (count > 0) this.levels.push(this.level(count));
    this.depth += count;
  }

  /** `count` is at most the depth. */
  pop(count: number): void {
    this.depth -= count;
    for (let left = count; left > 0; ) {
      const top = this.levels[this.levels.length - 1];
      const taken = Math.min(left, top.count);
      this.restore(top);
      left -= taken;
      top.count -= taken;
      if (top.count === 0) this.levels.pop();
    }
  }

  clear(): void {
    this.pop(this.depth);
    this.restore(this.bottom);
  }

  private level(count: number): Level {
    const { terms, assertions, declarations, incomplete } = this;
    return { count, terms: terms.mark(), assertions: assertions.length, declarations: declarations.length, incomplete };
  }

  private restore(level: Level): void {
    this.terms.forget(level.terms);
    this.assertions.length = level.assertions;
    this.incomplete = level.incomplete;
    for (const [table, name] of this.declarations.splice(level.declarations)) table.delete(name);
  }
}
