import { Circuit } from "../model/circuit.ts";
import type { Question } from "../model/questions.ts";
import { bernsteinRules } from "./bernstein-rules.ts";
import { type Backend, DEFAULT_BITS, type Limits, limitsOf, readBits, readPoint, wholePart } from "./domain.ts";
import { type Combination, MeanValue } from "./mean-value.ts";
import { holdsZero, quotients } from "./operations.ts";
import { type Plane, readPlane, reduce } from "./planes.ts";
import { GateRanges } from "./ranges.ts";
import { demand, type Line, type Reader, unknownRule } from "./reader.ts";

/** What is known at one node of a tree. */
export interface State<T> {
  /** The variables, then the objective. Undefined once no point is left. */
  box: T[] | undefined;
  bits: number;
  /** The variables by which the objective must be stationary at a minimiser, unless they are at a bound. */
  free: ReadonlySet<number>;
}

const FOLLOWERS = new Set(["piece", "combine", "plane", "bound"]);

/** Reads pairs of a row and its multiplier, to the end of the line. */
export function readCombination<T>(A: Backend<T>, line: Line, rows: number): Combination<T> {
  const combination: [number, T][] = [];
  while (line.more) combination.push([line.index(rows), readPoint(A, line)]);
  return combination;
}

/** The steps that narrow a box. None loses a point that the question asks for, but `stationary`: it loses no minimiser. */
export class Steps<T> {
  readonly circuit: Circuit;
  readonly limits: Limits<T>[];
  /** The minimum is known to be attained if there is a point at all. */
  attained = false;
  private readonly precisions = new Map<number, GateRanges<T>>();
  private polynomialRules: ReturnType<typeof bernsteinRules<T>> | undefined;
  // The step that is being applied works on these.
  private A: Backend<T>;
  private ranges: GateRanges<T>;
  private box: T[] = [];
  private free: ReadonlySet<number> = new Set();

  constructor(
    readonly backend: (bits: number) => Backend<T>,
    private readonly question: Question,
    /** One point; undefined for no cutoff. */
    public cutoff: T | undefined,
  ) {
    this.A = backend(DEFAULT_BITS);
    this.circuit = new Circuit(question.system);
    this.limits = limitsOf(this.A, question.system);
    this.ranges = this.rangesAt(DEFAULT_BITS);
  }

  rangesAt(bits: number): GateRanges<T> {
    const ranges = this.precisions.get(bits) ?? new GateRanges(this.backend(bits), this.circuit);
    if (this.precisions.size > 8) this.precisions.clear();
    this.precisions.set(bits, ranges);
    return ranges;
  }

  /** The state at the root of a tree: the declared bounds, cut down to `box` if one is given. */
  start(box: readonly T[] = []): State<T> {
    const { A, cutoff } = this;
    const outer = [...this.limits.map((limits) => limits.outer), cutoff ? A.atMost(cutoff) : A.whole];
    this.box = outer.map(() => A.whole);
    const alive = outer.every((range, i) => this.narrow(i, A.intersect(range, box[i] ?? A.whole)));
    return { box: alive ? this.box : undefined, bits: DEFAULT_BITS, free: new Set() };
  }

  /** A copy of `state` with variable i cut down to `range`. */
  part(state: State<T>, i: number, range: T): State<T> {
    if (!state.box) return { ...state };
    this.A = this.backend(state.bits);
    this.box = [...state.box];
    return { ...state, box: this.narrow(i, range) ? this.box : undefined };
  }

  /** Applies the step that starts at `line`, and reads the lines that belong to it. */
  apply(state: State<T>, line: Line, reader: Reader): void {
    if (line.rule === "precision") state.bits = readBits(line);
    else if (state.box) {
      this.A = this.backend(state.bits);
      this.ranges = this.rangesAt(state.bits);
      this.box = state.box;
      this.free = state.free;
      state.box = this.step(line, reader) ? this.box : undefined;
      state.free = this.free;
    } else if (!this.isStep(line.rule)) throw unknownRule(line);
    if (state.box) return;
    // Nothing is left to lose, so the rest of the step needs no check.
    reader.skipRest();
    while (FOLLOWERS.has(reader.peek() ?? "")) reader.next().skip();
  }

  private readonly rules = new Map<string, (line: Line, reader: Reader) => boolean>([
    ["revise", (line) => this.reviseAll(line)],
    ["slices", (line, reader) => this.slices(line, reader)],
    ["centre", (line, reader) => this.centre(line, reader)],
    ["polytope", (_, reader) => this.polytope(reader)],
    ["compact", () => this.compact()],
    ["stationary", () => this.stationary()],
  ]);

  private isStep(rule: string): boolean {
    if (this.rules.has(rule)) return true;
    this.polynomialRules ??= bernsteinRules<T>(this.question.system);
    return this.polynomialRules.has(rule);
  }

  private step(line: Line, reader: Reader): boolean {
    if (!this.isStep(line.rule)) throw unknownRule(line);
    const rule = this.rules.get(line.rule);
    if (rule) return rule(line, reader);
    this.polynomialRules?.get(line.rule)?.(line, this.box, this.A);
    return this.box.every((range, i) => this.narrow(i, range));
  }

  private narrow(i: number, range: T): boolean {
    const { A, cutoff } = this;
    const cut = A.intersect(this.box[i], range);
    this.box[i] = this.question.system.variables[i]?.kind === "integer" ? wholePart(A, cut) : cut;
    if (A.isEmpty(this.box[i])) return false;
    return i < this.circuit.size || this.question.inclusive || !cutoff || A.possiblyLess(cut, cutoff);
  }

  /** The values that row j may take at a point that is sought. */
  private readonly target = (j: number): T => {
    const { A, box, circuit } = this;
    if (j < circuit.objectiveRow)
      return this.question.system.conditions[j].relation === "=" ? A.zero : A.atMost(A.zero);
    if (j === circuit.objectiveRow) return box[circuit.size];
    const i = j - circuit.objectiveRow - 1;
    demand(this.free.has(i), `the objective need not be stationary by variable ${i}`);
    // A minimiser with a positive derivative is at the lower bound, and one with a negative derivative at the upper.
    const { lower, upper } = this.limits[i];
    const rising = lower && A.possiblyLessOrEqual(box[i], lower.range) ? A.atLeast(A.zero) : A.zero;
    return upper && A.possiblyLessOrEqual(upper.range, box[i]) ? A.hull(rising, A.atMost(A.zero)) : rising;
  };

  /** After a forward sweep: cuts row j down to its target. */
  private impose(j: number): boolean {
    const { A, ranges, circuit } = this;
    const { root } = circuit.rows[j];
    if (!ranges.narrow(root, this.target(j))) return false;
    const value = ranges.values[root];
    if (j < circuit.objectiveRow)
      return this.question.system.conditions[j].relation !== "<" || A.possiblyLess(value, A.zero);
    if (j === circuit.objectiveRow) return this.narrow(circuit.size, A.atLeast(value));
    if (holdsZero(A, value)) return true;
    const i = j - circuit.objectiveRow - 1;
    const bound = A.certainlyLess(A.zero, value) ? this.limits[i].lower : this.limits[i].upper;
    return this.narrow(i, bound?.range ?? A.empty);
  }

  private sweep(tape: Circuit["whole"], rows: readonly number[]): boolean {
    const { ranges } = this;
    ranges.forward(tape, this.box);
    return (
      rows.every((j) => this.impose(j)) &&
      ranges.backward(tape) &&
      tape.variables.every((i) => this.narrow(i, ranges.values[i]))
    );
  }

  private reviseAll(line: Line): boolean {
    while (line.more) {
      const j = line.index(this.circuit.rows.length);
      if (!this.sweep(this.circuit.rows[j], [j])) return false;
    }
    return true;
  }

  private slices(line: Line, reader: Reader): boolean {
    const { A, box: whole } = this;
    const i = line.index(this.circuit.size);
    const cuts: T[] = [];
    while (line.more) cuts.push(readPoint(A, line));
    let hull: T[] | undefined;
    for (let k = 0; k <= cuts.length; k++) {
      const piece = reader.next("piece");
      this.box = [...whole];
      const range = A.intersect(
        k > 0 ? A.atLeast(cuts[k - 1]) : A.whole,
        k < cuts.length ? A.atMost(cuts[k]) : A.whole,
      );
      if (this.narrow(i, range) && this.reviseAll(piece))
        hull = this.box.map((x, v) => A.hull(x, hull?.[v] ?? A.empty));
      piece.skip();
    }
    this.box = hull ?? whole;
    return hull !== undefined;
  }

  private centre(line: Line, reader: Reader): boolean {
    const { A, box, circuit } = this;
    const centre = this.limits.map(() => readPoint(A, line));
    const forms = new MeanValue(this.ranges, box, centre);
    while (reader.peek() === "combine") {
      const next = reader.next();
      const i = next.index(circuit.size + 1);
      const combination = readCombination(A, next, circuit.rows.length);
      if (i === circuit.size) {
        if (!this.narrow(i, A.atLeast(forms.enclose(circuit.objectiveRow, box)))) return false;
        continue;
      }
      const { slope, rest } = forms.isolate(combination, this.target, box, i);
      if (!this.narrow(i, A.add(centre[i], quotients(A, rest, slope, A.sub(box[i], centre[i]))))) return false;
    }
    return true;
  }

  private polytope(reader: Reader): boolean {
    const { A, box, circuit, ranges } = this;
    const tape = { gates: circuit.whole.gates, variables: [...this.limits.keys()] };
    const rows = Array.from({ length: circuit.objectiveRow + 1 }, (_, j) => j);
    if (!this.sweep(tape, rows)) return false;
    const planes: Plane<T>[] = [];
    while (reader.peek() === "plane" || reader.peek() === "bound") {
      const line = reader.next();
      if (line.rule === "plane") {
        demand(planes.length < 16 * circuit.gates.list.length, "there are too many planes");
        planes.push(readPlane(ranges, line, () => readPoint(A, line)));
        continue;
      }
      const i = line.index(circuit.size + 2);
      const sign = line.index(2) === 0 ? A.one : A.neg(A.one);
      const used = readCombination(A, line, planes.length).map(([k, multiplier]) => [planes[k], multiplier] as const);
      const gate = i < circuit.size ? i : circuit.rows[circuit.objectiveRow].root;
      const floor = A.atLeast(
        reduce(ranges, { constant: A.zero, terms: i > circuit.size ? [] : [[gate, sign]] }, used),
      );
      demand(!A.isEmpty(floor), "a bound has no value");
      if (!(i > circuit.size ? holdsZero(A, floor) : this.narrow(i, A.mul(sign, floor)))) return false;
      if (i < circuit.size) ranges.values[i] = box[i];
    }
    return true;
  }

  /** Continuous functions and closed conditions make the sought points of a bounded box a compact set. */
  private compact(): boolean {
    const { A, box, circuit, ranges } = this;
    ranges.forward(circuit.whole, box);
    demand(
      this.question.system.conditions.every(({ relation }) => relation !== "<"),
      "a strict condition leaves the set open",
    );
    demand(
      this.limits.every((_, i) => A.isBounded(box[i])),
      "the box is unbounded",
    );
    demand(ranges.isRegular(circuit.whole, false), "a function is not shown to be continuous on the box");
    this.attained = true;
    return true;
  }

  /** A variable is free where a small move of it alone breaks no condition. */
  private stationary(): boolean {
    const { A, box, circuit, ranges } = this;
    demand(this.attained, "the minimum is not shown to be attained");
    circuit.addGradient();
    const free = new Set(this.question.system.variables.flatMap(({ kind }, i) => (kind === "integer" ? [] : [i])));
    for (const [j, row] of circuit.rows.slice(0, circuit.objectiveRow + 1).entries()) {
      ranges.forward(row, box);
      const smooth = ranges.isRegular(row, true);
      demand(smooth || j < circuit.objectiveRow, "the objective is not shown to be smooth on the box");
      const slack = j === circuit.objectiveRow || (smooth && A.certainlyLess(ranges.values[row.root], A.zero));
      if (!slack) for (const i of row.variables) free.delete(i);
    }
    this.free = free;
    return true;
  }
}
