import type { Relation } from "../../model/problem.ts";
import { HOLDS, type Term } from "../draft.ts";
import { readRelation } from "../infix.ts";
import type { TensorReader } from "./expression.ts";
import { describeShape, sameShape, type Tensor } from "./tensor.ts";

/** Reads the constraints block, and writes its loops and vector constraints out into `c1`, `c2`, ... */
export class ConstraintReader {
  private count = 0;

  constructor(private readonly reader: TensorReader) {}

  /** Reads up to and including the `end` of a block that opened at `at`. Its temporaries end with it. */
  block(at: number): void {
    const { reader } = this;
    const { scanner } = reader;
    const temporaries: string[] = [];
    while (reader.keyword !== "end") {
      if (scanner.kind === "end") scanner.fail("syntax", `this block is never closed: an "end" is missing`, at);
      if (scanner.accept(";")) continue;
      if (reader.keyword === "for") this.loop();
      else {
        if (this.atAssignment()) temporaries.push(this.assignment());
        else this.constraint();
        if (reader.keyword !== "end" && !scanner.accept(";")) reader.stuck(`";"`);
      }
    }
    scanner.advance();
    for (const name of temporaries) reader.locals.delete(name);
  }

  private loop(): void {
    const { reader } = this;
    const { scanner } = reader;
    const at = scanner.start;
    scanner.advance();
    if (reader.repeat(";", () => this.block(at))) return;
    for (let open = 1; open > 0; scanner.advance()) {
      if (scanner.kind === "end") scanner.fail("syntax", `this loop is never closed: an "end" is missing`, at);
      open += reader.keyword === "for" ? 1 : reader.keyword === "end" ? -1 : 0;
    }
  }

  private atAssignment(): boolean {
    const { scanner } = this.reader;
    if (scanner.kind !== "name" || this.reader.lookUp(scanner.text) || ["pi", "π"].includes(scanner.text)) return false;
    return scanner.peek(() => {
      scanner.advance();
      return scanner.is("=");
    });
  }

  private assignment(): string {
    const { reader } = this;
    const name = reader.newName("a name");
    reader.scanner.advance();
    reader.locals.set(name, reader.tensor());
    return name;
  }

  private constraint(): void {
    const { reader } = this;
    const { scanner, draft } = reader;
    let brackets = 0;
    for (; this.atBracketedConstraint(); brackets++) scanner.advance();
    const at = scanner.start;
    if (!reader.lookUp(scanner.text) && scanner.accept("integer")) this.integer(at);
    else {
      const left = reader.tensor();
      const relation = scanner.accept("in") ? "in" : (readRelation(scanner) ?? reader.stuck("a comparison"));
      const right = reader.tensor();
      const shape = this.commonShape(left, right, relation === "in", at);
      reader.algebra.charge(shape.cells.length, at);
      for (let k = 0; k < shape.cells.length; k++) {
        const [a, b] = [left.cells[k] ?? left.cells[0], right.cells[k] ?? right.cells[0]];
        const [sides, relations] = relation === "in" ? this.membership(a, b, at) : [[a, b], [relation]];
        draft.constrain(`c${++this.count}`, draft.comparisons(sides, relations, at), at);
      }
    }
    for (; brackets > 0; brackets--) if (!scanner.accept(")")) reader.stuck(`")"`);
  }

  /** Whether the bracket here holds a whole constraint, as in `(x <= 1)`. */
  private atBracketedConstraint(): boolean {
    const { scanner, algebra } = this.reader;
    if (!scanner.is("(")) return false;
    algebra.charge(0, scanner.start);
    return scanner.peek(() => {
      const { depth } = scanner.mark();
      let sums = 0;
      for (scanner.advance(); scanner.kind !== "end" && scanner.mark().depth > depth; scanner.advance()) {
        if (scanner.is(";")) return false;
        if (this.reader.keyword === "in" || scanner.text[0] === "<" || scanner.text[0] === ">") return true;
        // The first "=" after "sum" starts its range.
        if (scanner.is("=") && sums-- === 0) return true;
        if (scanner.word === "sum" && !this.reader.lookUp(scanner.text)) sums++;
      }
      return false;
    });
  }

  /** A scalar is compared with every entry, unless it is uncertain: each entry could then mean a number of its own. */
  private commonShape(left: Tensor, right: Tensor, membership: boolean, at: number): Tensor {
    const { draft } = this.reader;
    const spreads = ({ cells }: Tensor): boolean => cells.length === 1 && !(draft.holds(cells[0]) & HOLDS.data);
    if (sameShape(left, right) || spreads(right) || (membership && right.cells.length === 1)) return left;
    if (spreads(left)) return right;
    return draft.fail("value", `cannot compare ${describeShape(left)} with ${describeShape(right)}`, at);
  }

  private membership(member: Term, set: Term, at: number): [Term[], Relation[]] {
    const [lower, upper] = this.reader.ends(set, at);
    return lower === upper
      ? [[member, lower], ["="]]
      : [
          [lower, member, upper],
          ["<=", "<="],
        ];
  }

  /** After `integer`. */
  private integer(at: number): void {
    const { reader } = this;
    const { scanner, draft } = reader;
    scanner.expect("(");
    for (const term of reader.tensor().cells) {
      if (draft.nodes[draft.finite(term, at)].op === "var" && draft.holds(term) === HOLDS.variable) {
        draft.amend(term, { kind: "integer" });
      } else {
        const right = reader.functions.call("floor", [term], at);
        draft.constrain(`c${++this.count}`, [{ left: term, relation: "=", right }], at);
      }
    }
    if (!scanner.accept(")")) reader.stuck(`")"`);
  }
}
