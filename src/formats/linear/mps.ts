import type Fraction from "fraction.js";
import { type Position, SureboundError } from "../../../backends/error.ts";
import { rational } from "../../../backends/rational.ts";
import { LIMITS, limitError } from "../../model/limits.ts";
import type { Problem } from "../../model/problem.ts";
import { plainSigns } from "../signs.ts";
import { didYouMean, quote } from "../suggest.ts";
import { type DraftRow, type End, finiteEnd, LinearDraft, Numerals } from "./draft.ts";
import { MpsLines } from "./mps-lines.ts";

const SECTIONS = ["NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"];
const NOT_LINEAR = ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS"];
const BOUNDS_WITH_VALUE = ["UP", "LO", "FX", "LI", "UI", "SC"];
const BOUNDS_WITHOUT_VALUE = ["FR", "MI", "PL", "BV"];

interface MpsRow extends DraftRow {
  readonly type: string;
  side?: End;
  range?: End;
}

class MpsReader {
  private readonly lines: MpsLines;
  private readonly draft = new LinearDraft();
  private readonly numerals = new Numerals();
  private readonly rows = new Map<string, MpsRow>();
  private readonly seen = new Set<string>();
  private readonly setNames = new Map<string, string>();
  /** The columns that a line of BOUNDS names, and those of them whose lower bound it sets. */
  private readonly bounded = new Set<number>();
  private readonly boundedBelow = new Set<number>();
  private objectiveName: string | undefined;
  private section = "";
  private inIntegers = false;
  /** The field of COLUMNS that is being read. One closure serves all, since this is the hot path. */
  private field = 0;
  private readonly here = (): Position => this.lines.locate(this.field);

  constructor(lines: MpsLines) {
    this.lines = lines;
  }

  read(): Problem {
    const { lines } = this;
    while (this.section !== "ENDATA") {
      if (!lines.advance()) lines.fail("syntax", "the file ends without ENDATA: it may have been cut short");
      if (!lines.flush || !this.readHeader()) this.readData();
    }
    const problem = this.finish();
    // Branching priorities say nothing of the problem. Anything else here, such as a quadratic part, might.
    if (lines.advance() && lines.fields[0].toUpperCase() !== "IMPORTANCES") {
      lines.fail("syntax", `${quote(lines.fields[0])} follows ENDATA`);
    }
    return problem;
  }

  /** False if the line is data that start in the first column, as free MPS allows. */
  private readHeader(): boolean {
    const { lines } = this;
    const { fields } = lines;
    const name = fields[0].toUpperCase();
    if (NOT_LINEAR.includes(name) && fields.length <= 2) {
      lines.fail("unsupported", `the section ${name} is not supported: only linear models with integer variables are`);
    }
    const isTitle = name === "NAME" && this.section === "";
    const mayHaveValue = name === "OBJSENSE" || name === "OBJNAME";
    if (!SECTIONS.includes(name) || (fields.length > (mayHaveValue ? 2 : 1) && !isTitle)) {
      if (fields.length > 1 || this.section.startsWith("OBJ")) return false;
      lines.fail("syntax", `${quote(fields[0])} is not a section${didYouMean(name, SECTIONS)}`);
    }
    if (this.seen.has(name)) lines.fail("syntax", `the section ${name} comes twice`);
    const needed = name === "COLUMNS" ? "ROWS" : SECTIONS.indexOf(name) > SECTIONS.indexOf("COLUMNS") ? "COLUMNS" : "";
    if (needed !== "" && !this.seen.has(needed)) lines.fail("syntax", `the section ${needed} must come before ${name}`);
    this.seen.add(name);
    this.section = name;
    if (mayHaveValue && fields.length === 2) this.readObjectiveOption(1);
    return true;
  }

  private readData(): void {
    const { section } = this;
    if (section === "COLUMNS") this.readColumn();
    else if (section === "ROWS") this.readRow();
    else if (section === "RHS") this.readSides("side");
    else if (section === "RANGES") this.readSides("range");
    else if (section === "BOUNDS") this.readBound();
    else if (section.startsWith("OBJ")) this.readObjectiveOption(0);
    else this.lines.fail("syntax", `expected a section such as ROWS, found ${quote(this.lines.fields[0])}`);
  }

  private readObjectiveOption(k: number): void {
    const { lines } = this;
    const word = lines.fields[k];
    this.expectFields(k + 1, k + 1, "one word");
    if (this.section === "OBJNAME") this.objectiveName = word;
    else if (/^(min|max)(imi[sz]e)?$/i.test(word)) this.draft.maximize = /^max/i.test(word);
    else lines.fail("syntax", `expected MIN or MAX, found ${quote(word)}`, k);
    this.section = "NAME";
  }

  private expectFields(least: number, most: number, what: string): void {
    const { length } = this.lines.fields;
    if (length < least || length > most) {
      this.lines.fail("syntax", `a line of ${this.section} holds ${what}`, Math.min(length, most));
    }
  }

  /** Drops a comment, which starts with a `$` in one of these fields. */
  private dropComment(first: number): void {
    const { fields } = this.lines;
    for (let k = first; k < fields.length; k++)
      if (fields[k][0] === "$" && !this.rows.has(fields[k])) fields.length = k;
  }

  private readRow(): void {
    const { lines } = this;
    this.dropComment(2);
    this.expectFields(2, 2, "a type and a name");
    const [type, name] = [lines.fields[0].toUpperCase(), lines.fields[1]];
    if (!/^[NLGE]$/.test(type)) lines.fail("syntax", `the type of a row is N, L, G or E, not ${quote(type)}`);
    if (this.rows.has(name)) lines.fail("name", `the row ${quote(name)} is declared twice`, 1);
    if (this.rows.size > LIMITS.constraints) throw limitError("constraints", lines.locate());
    this.rows.set(name, { name, type, entries: new Map(), position: lines.locate(1) });
  }

  private rowAt(k: number): MpsRow {
    const name = this.lines.fields[k];
    return (
      this.rows.get(name) ??
      this.lines.fail("name", `the row ${quote(name)} is not declared${didYouMean(name, this.rows.keys())}`, k)
    );
  }

  private readColumn(): void {
    const { lines, draft } = this;
    const { fields } = lines;
    if (fields.length > 1 && !this.rows.has(fields[1]) && /^('marker'|marker)$/i.test(fields[1])) {
      this.readMarker();
      return;
    }
    this.dropComment(3);
    this.expectFields(3, 5, "a column, and one or two rows, each with a number");
    this.field = 0;
    const known = draft.columns.length;
    const j = draft.column(fields[0], this.here);
    if (j >= known) draft.columns[j].integer = this.inIntegers;
    else if (draft.columns[j].integer !== this.inIntegers) {
      lines.fail("syntax", `the column ${quote(fields[0])} is both inside and outside the integer markers`);
    }
    for (let k = 1; k < fields.length; k += 2) {
      const { entries, name } = this.rowAt(k);
      if (k + 1 === fields.length) lines.fail("syntax", `the number for the row ${quote(name)} is missing`, k + 1);
      if (entries.has(j))
        lines.fail("value", `the column ${quote(fields[0])} has two entries in the row ${quote(name)}`, k);
      this.field = k + 1;
      entries.set(j, this.numerals.exact(fields[k + 1], this.here));
    }
  }

  private readMarker(): void {
    const { lines } = this;
    this.expectFields(3, 3, "a name, 'MARKER', and 'INTORG' or 'INTEND'");
    const expected = this.inIntegers ? "INTEND" : "INTORG";
    if (lines.fields[2].replaceAll("'", "").toUpperCase() !== expected) {
      lines.fail("syntax", `expected the marker '${expected}', found ${quote(lines.fields[2])}`, 2);
    }
    this.inIntegers = !this.inIntegers;
  }

  /** Other readers take the first set and skip the rest, so a file with two means different things to each. */
  private checkSet(k: number): void {
    const name = this.lines.fields[k];
    const first = this.setNames.get(this.section) ?? name;
    if (first !== name) {
      this.lines.fail(
        "unsupported",
        `${this.section} has a second set, ${quote(name)}, after ${quote(first)}: keep one`,
        k,
      );
    }
    this.setNames.set(this.section, name);
  }

  private readSides(field: "side" | "range"): void {
    const { lines } = this;
    const { fields } = lines;
    this.dropComment(2);
    this.expectFields(2, 5, "perhaps the name of a set, and one or two rows, each with a number");
    if (fields.length % 2 === 1) this.checkSet(0);
    for (let k = fields.length % 2; k < fields.length; k += 2) {
      const row = this.rowAt(k);
      if (row[field] !== undefined) lines.fail("value", `the row ${quote(row.name)} comes twice in ${this.section}`, k);
      if (row.type === "N" && field === "range")
        lines.fail("value", `the row ${quote(row.name)} is of type N and takes no range`, k);
      const end = this.numerals.end(fields[k + 1], () => lines.locate(k + 1));
      if (field === "side" && typeof end === "string" && row.type !== (end === "inf" ? "L" : "G")) {
        lines.fail("value", `the right side of ${quote(row.name)} cannot be ${end}`, k + 1);
      }
      row[field] = end;
    }
  }

  private readBound(): void {
    const { lines, draft } = this;
    const { fields } = lines;
    const type = fields[0].toUpperCase();
    const hasValue = BOUNDS_WITH_VALUE.includes(type);
    if (!hasValue && !BOUNDS_WITHOUT_VALUE.includes(type)) {
      lines.fail(
        "syntax",
        `${quote(type)} is not a type of bound: use ${[...BOUNDS_WITH_VALUE, ...BOUNDS_WITHOUT_VALUE].join(", ")}`,
      );
    }
    this.dropComment(4);
    this.expectFields(
      hasValue ? 3 : 2,
      4,
      "a type, perhaps the name of a set, a column, and a number if the type needs one",
    );
    const isColumn = (at: number) => draft.columnIndex.has(fields[at]);
    const hasSet =
      fields.length === 4 ||
      (fields.length === 3 && (hasValue ? !isColumn(1) && isColumn(2) : isColumn(2) || !isColumn(1)));
    if (hasSet) this.checkSet(1);
    const k = hasSet ? 2 : 1;
    const name = fields[k];
    const j =
      draft.columnIndex.get(name) ??
      lines.fail("name", `the column ${quote(name)} is not declared${didYouMean(name, draft.columnIndex.keys())}`, k);
    const locate = () => lines.locate(k + 1);
    if (hasValue && k + 1 === fields.length) lines.fail("syntax", `a bound of type ${type} needs a number`, k + 1);
    const value = k + 1 < fields.length ? this.numerals.end(fields[k + 1], locate) : rational.zero;
    const column = draft.columns[j];
    const set = (side: "lower" | "upper", end: End): void => {
      column[side] = finiteEnd(end, side, name, locate);
      if (side === "lower") this.boundedBelow.add(j);
    };
    this.bounded.add(j);
    if (type === "LO" || type === "LI" || type === "FX") set("lower", value);
    if (type === "UP" || type === "UI" || type === "FX" || type === "SC") set("upper", value);
    if (type === "MI" || type === "FR") set("lower", "-inf");
    if (type === "PL" || type === "FR") set("upper", "inf");
    if (type === "BV") {
      set("lower", rational.zero);
      set("upper", rational.one);
    }
    if (type === "SC") column.semicontinuous = lines.locate();
    column.integer ||= type === "BV" || type === "LI" || type === "UI";
  }

  private finish(): Problem {
    const { draft, objectiveName } = this;
    for (const [j, column] of draft.columns.entries()) {
      if (column.integer && !this.bounded.has(j)) column.upper = rational.one;
      if (column.upper?.s === -1n && !this.boundedBelow.has(j)) column.lower = undefined;
    }
    const rows = [...this.rows.values()];
    const objective = rows.find(({ type, name }) => type === "N" && name === (objectiveName ?? name));
    if (objectiveName !== undefined && !objective) {
      this.lines.fail("name", `OBJNAME names ${quote(objectiveName)}, which is not a row of type N`);
    }
    for (const [j, entry] of objective?.entries ?? []) draft.objective.set(j, entry);
    draft.constant = rational.neg((objective?.side ?? rational.zero) as Fraction);
    draft.position = objective?.position;
    for (const row of rows) if (row.type !== "N") draft.rows.push(withSides(row));
    return draft.toProblem();
  }
}

/** A range R widens an L row downwards and a G row upwards by |R|, and an E row in the direction of R. */
function withSides({ name, entries, position, type, side = rational.zero, range }: MpsRow): DraftRow {
  if (typeof side === "string") return { name, entries, position };
  const downwards = type === "L" || (type === "E" && (range === "-inf" || (typeof range === "object" && range.s < 0n)));
  const width = range ?? (type === "E" ? rational.zero : "inf");
  const far = typeof width === "string" ? undefined : rational[downwards ? "sub" : "add"](side, rational.abs(width));
  return { name, entries, position, lower: downwards ? far : side, upper: downwards ? side : far };
}

/** Reads free MPS, or failing that fixed MPS, whose names may hold spaces. The reading that gets further is reported. */
export function parseMps(text: string): Problem {
  const plain = plainSigns(text);
  const failures: SureboundError[] = [];
  for (const fixed of [false, true]) {
    try {
      return new MpsReader(new MpsLines(plain, fixed)).read();
    } catch (error) {
      if (!(error instanceof SureboundError) || error.code === "limit") throw error;
      failures.push(error);
    }
  }
  throw (failures[1].line ?? 0) > (failures[0].line ?? 0) ? failures[1] : failures[0];
}
