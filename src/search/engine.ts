import { type Interval, interval } from "../../backends/interval.ts";
import code from "../../backends/kernels/generated/search.js";
import { instantiate, type Kernel } from "../../backends/kernels/load.ts";
import {
  curvature,
  firstPreimage,
  firstSlope,
  image,
  isRegular,
  type Operation,
  secondPreimage,
  secondSlope,
} from "../check/operations.ts";
import { Circuit } from "../model/circuit.ts";
import type { Contractor, Ranges } from "../model/contractor.ts";
import { doubleNumeral } from "../model/numerals.ts";
import type { Question } from "../model/questions.ts";
import { type Extent, encode, extentsOf } from "./encode.ts";

/** The exports of backends/kernels/search. A function that returns a flag returns 0 or 1. */
interface SearchKernel extends Kernel {
  reserve(length: number): number;
  loadCircuit(): void;
  setAttained(): void;
  give(lo: number, hi: number): void;
  contract(parts: number): number;
  scoreVariables(): void;
  bestVariable(): number;
  isNoisy(): number;
  enclose(row: number): number;
  enclosureLo(): number;
  enclosureHi(): number;
  testNewton(): number;
  isSolved(row: number): number;
  probe(): number;
  descend(iterations: number): number;
  restore(iterations: number, margin: number): number;
  pointObjective(): number;
  pointObjectiveSize(): number;
  pointViolation(): number;
  startLog(on: boolean): void;
  logLength(): number;
  logAddress(): number;
  boxAddress(): number;
  pointAddress(): number;
  preferenceAddress(): number;
  relaxedPointAddress(): number;
  work(): number;
  pivots(): number;
}

/** The kernel's contractors, to be added up. */
export const Part = { propagation: 1, firstOrder: 2, newton: 4, shaving: 8, polytope: 16, all: 31 } as const;

const RULES = [
  "revise",
  "slices",
  "piece",
  "stationary",
  "centre",
  "combine",
  "unknown",
  "polytope",
  "bound",
  "plane range",
  "plane corner",
  "plane tangent",
  "plane choice",
  "plane line",
];

/** The answers to the questions of backends/kernels/search/host.ts. */
const ANSWERS: ((A: typeof interval, gate: Operation, a: Interval, b: Interval, w: Interval) => Interval)[] = [
  image,
  firstSlope,
  secondSlope,
  curvature,
  // The preimage of a tangent is dear, and says nothing but where its poles are.
  (A, gate, a, b, w) => (gate.op === "tan" && isRegular(A, gate, a, b, false) ? a : firstPreimage(A, gate, a, b, w)),
  secondPreimage,
  (A, gate, a, b) => A.from(Number(isRegular(A, gate, a, b, false)) + Number(isRegular(A, gate, a, b, true))),
];

/** An instance of the kernel. Each reserves a large address space, so they are kept for the next engine. */
class Instance {
  circuit: Circuit | undefined;
  readonly kernel: SearchKernel;

  constructor(simd: boolean) {
    const ask = (question: number, g: number, ...[al, ah, bl, bh, wl, wh]: number[]): void => {
      const gate = this.circuit?.gates.list[g] as Operation;
      const { lo, hi } = ANSWERS[question](interval, gate, { lo: al, hi: ah }, { lo: bl, hi: bh }, { lo: wl, hi: wh });
      this.kernel.give(lo, hi);
    };
    this.kernel = instantiate<SearchKernel>(code, { host: { ask } }, simd);
  }
}

const idle: Instance[] = [];
/** An instance whose memory grew beyond this many bytes is left to the garbage collector. */
const MAX_IDLE_BYTES = 1 << 24;

export interface EngineOptions {
  /** Interval data are parameters: never split, and never solved for. */
  readonly dataGiven?: boolean;
  /** False runs the kernel's JavaScript translation. */
  readonly simd?: boolean;
}

/** One question in the search kernel: its contractors, its enclosures and its local solver, all on the box `box`. */
export class Engine {
  readonly circuit: Circuit;
  readonly size: number;
  readonly extents: readonly Extent[];
  readonly given: readonly boolean[];
  readonly kernel: SearchKernel;
  /** The minimum is attained, so first-order conditions apply. */
  attained = false;
  private readonly instance: Instance;
  private views!: { box: Ranges; point: Float64Array; preference: Float64Array };
  private earlierWork = 0;

  constructor(
    readonly question: Question,
    private readonly options: EngineOptions = {},
  ) {
    const { system } = question;
    this.circuit = new Circuit(system);
    this.size = this.circuit.size;
    this.extents = extentsOf(system);
    this.given = this.extents.map(
      ({ fixed }, i) => fixed || (!!options.dataGiven && system.variables[i].kind === "data"),
    );
    this.instance = (options.simd === false ? undefined : idle.pop()) ?? new Instance(options.simd ?? true);
    this.instance.circuit = this.circuit;
    this.kernel = this.instance.kernel;
    this.load();
  }

  private load(): void {
    const numbers = encode(this.circuit, this.question.inclusive, this.extents, this.given);
    this.floats(this.kernel.reserve(numbers.length), numbers.length).set(numbers);
    this.kernel.loadCircuit();
    this.findViews();
  }

  /** Hands the kernel back. The engine must not be used again. */
  release(): void {
    if (this.instance.circuit !== this.circuit) return;
    this.instance.circuit = undefined;
    if (this.options.simd !== false && this.kernel.memory.buffer.byteLength <= MAX_IDLE_BYTES) idle.push(this.instance);
  }

  /** Switches the first-order conditions on. The caller has shown that the minimum is attained. */
  assumeAttained(): void {
    if (this.attained) return;
    this.attained = true;
    this.earlierWork = this.work;
    this.circuit.addGradient();
    this.load();
    this.kernel.setAttained();
  }

  private floats(address: number, length: number): Float64Array {
    return new Float64Array(this.kernel.memory.buffer, address, length);
  }

  private findViews(): void {
    const { kernel, size } = this;
    this.views = {
      box: this.floats(kernel.boxAddress(), 2 * size + 2),
      point: this.floats(kernel.pointAddress(), size),
      preference: this.floats(kernel.preferenceAddress(), size),
    };
  }

  /** The kernel's own arrays. They are good until the next call that writes certificate lines. */
  get box(): Ranges {
    return this.views.box;
  }
  get point(): Float64Array {
    return this.views.point;
  }
  get preference(): Float64Array {
    return this.views.preference;
  }

  /** The work done so far, in units of a few nanoseconds that are the same on every machine. */
  get work(): number {
    return this.earlierWork + this.kernel.work();
  }

  /** The point that minimised the last linear relaxation, if there was one. */
  relaxedPoint(): Float64Array | undefined {
    const address = this.kernel.relaxedPointAddress();
    return address === 0 ? undefined : this.floats(address, this.size).slice();
  }

  /** The declared bounds, with no bound on the objective. */
  outerBox(): Ranges {
    const ends = this.extents.flatMap(({ outer: { lo, hi }, integer }) =>
      integer ? [Math.ceil(lo), Math.floor(hi)] : [lo, hi],
    );
    return Float64Array.from([...ends, -Infinity, Infinity]);
  }

  /** Runs `call` in the kernel, and appends the lines that it writes to `log`. */
  logged(log: string[] | undefined, call: () => number): number {
    const { kernel } = this;
    kernel.startLog(log !== undefined);
    const result = call();
    if (!log) return result;
    if (this.views.box.buffer !== kernel.memory.buffer) this.findViews();
    const entries = this.floats(kernel.logAddress(), kernel.logLength());
    for (let at = 0; at < entries.length; ) {
      let text = RULES[entries[at]];
      const end = at + 2 + entries[at + 1];
      for (at += 2; at < end; at++) text += ` ${doubleNumeral(entries[at])}`;
      log.push(text);
    }
    return result;
  }

  /** The chosen parts of the kernel, run to a fixed point, as one contractor. */
  contractor(parts: number): Contractor {
    const call = (): number => this.kernel.contract(parts);
    return {
      contract: (box, log) => {
        this.box.set(box);
        const alive = this.logged(log, call) !== 0;
        if (alive) box.set(this.box);
        return alive;
      },
    };
  }

  /** The range of a row on `box`, and how regular it is there; row -1 stands for all of them, and has the objective's range. */
  enclose(row: number): Interval & { regularity: number } {
    const regularity = this.kernel.enclose(row);
    return { lo: this.kernel.enclosureLo(), hi: this.kernel.enclosureHi(), regularity };
  }
}
