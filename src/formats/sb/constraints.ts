import type { Constraint } from "../../model/problem.ts";
import type { Draft } from "../draft.ts";
import type { Scanner } from "../scanner.ts";
import { quote } from "../suggest.ts";
import { readVariable } from "./declarations.ts";
import type { ExpressionReader } from "./expression.ts";

/** Gives each constraint a name of its own: its label, or `c1`, `c2`, ... by position. */
export class ConstraintNames {
  private readonly taken = new Set<string>();

  constructor(private readonly draft: Draft) {}

  next(label: string | undefined, at: number): string {
    const name = label ?? `c${this.taken.size + 1}`;
    if (this.taken.has(name)) {
      const advice = label === undefined ? ", which is this one's default name; give it a name" : "";
      this.draft.fail("name", `an earlier constraint is named ${quote(name)}${advice}`, at);
    }
    this.taken.add(name);
    return name;
  }
}

/** Moves past `name:`, if that comes next. */
export function readLabel(scanner: Scanner): string | undefined {
  if (scanner.kind !== "name") return undefined;
  const mark = scanner.mark();
  const name = scanner.name("a name");
  if (!scanner.accept(":")) {
    scanner.reset(mark);
    return undefined;
  }
  return name;
}

export function readConstraint(reader: ExpressionReader, name: string, start: number): void {
  const { scanner, draft } = reader;
  const comparisons = reader.comparisons();
  const side = scanner.word === "at" ? readSide(reader) : undefined;
  for (const { left, right } of comparisons) {
    reader.refuseIndeterminate(left, start);
    reader.refuseIndeterminate(right, start);
  }
  draft.constrain(name, comparisons, start, side);
}

/** `at x = 0`, after a function equation. */
function readSide(reader: ExpressionReader): Constraint["at"] {
  const { scanner, draft } = reader;
  if (draft.unknowns.length === 0) scanner.fail("unsupported", `"at" belongs to function equations`);
  scanner.advance();
  const variable = readVariable(reader).index;
  scanner.expect("=");
  const at = scanner.start;
  const value = reader.expression();
  if (draft.holds(value) !== 0) draft.fail("value", `the place after "at" must be a constant`, at);
  return { variable, value };
}
