import {
  EMPTY,
  EQUALITY,
  INEQUALITY,
  MAX_DEPTH,
  NARROWED,
  NOISY,
  patchKernel,
  UNDECIDED,
  writePlan,
} from "../bernstein/kernel.ts";
import { patchSize } from "../check/bernstein.ts";
import { fitsPatch, MAX_COEFFICIENTS } from "../check/bernstein-exact.ts";
import type { Contractor, Ranges } from "../model/contractor.ts";
import { type Expr, type Node, operands, reachable } from "../model/expression.ts";
import { doubleNumeral } from "../model/numerals.ts";
import { degreesOf, expandLocal, type LocalPolynomial } from "../model/polynomial.ts";
import type { System } from "../model/system.ts";

interface KernelOptions {
  /** False keeps it from halving patches to discard a box. */
  readonly subdivide?: boolean;
  /** False runs the kernel as JavaScript. */
  readonly simd?: boolean;
}

export interface TensorOptions extends KernelOptions {
  /** Polynomials with a larger patch are left out. */
  readonly maxCoefficients: number;
}

export interface TensorContractor extends Contractor {
  /** In the last call, rounding errors hid the shape of some polynomial: a smaller box will not help. */
  readonly noisy: boolean;
  /** After a call: a point of the box whose objective seems to be below the cutoff. It is only a hint. */
  readonly candidate: Float64Array | undefined;
  /** How often it has halved a patch. */
  readonly halvings: number;
}

/** One polynomial of the system. `index` is a condition's, or the number of conditions for the objective. */
interface Member {
  readonly index: number;
  readonly role: number;
  readonly plan: number;
  readonly axes: number;
  readonly size: number;
  /** How many coefficients it may compute by halving. */
  credit: number;
}

// Halving is paid for out of a credit, counted in coefficients (about a nanosecond each). Each call adds what a box
// costs the search anyway, and a success earns its cost twice over, so failures never take most of the time.
const FIRST_CREDIT = 1 << 17;
const CREDIT_PER_CALL = 1 << 12;
const MAX_CREDIT = 1 << 22;
/** What a step costs beside its coefficients. */
const STEP_COST = 50;
const MAX_STEPS = 1 << 14;
const ARENA_BYTES = 1 << 22;
/** No more conditions are taken by default once their patches have this many coefficients together. */
const MAX_TOTAL = 1 << 18;

/** Whether expanding `expr` could beat propagation and give a patch of at most `size` coefficients. */
function looksPromising(nodes: readonly Node[], expr: Expr, size: number): boolean {
  const uses = new Map<Expr, number>();
  let variables = 0;
  let repeated = false;
  for (const index of reachable(nodes, [expr])) {
    const node = nodes[index];
    if (node.op === "var") variables++;
    const varying = operands(node).filter((a) => uses.has(a));
    if (node.op === "var" || varying.length > 0) uses.set(index, 0);
    for (const a of varying) {
      repeated ||= uses.get(a) === 1;
      uses.set(a, 1);
    }
  }
  return repeated && 2 ** variables <= size;
}

/** Its boxes have a side for each of the system's variables, then for `constants` more that it never narrows. */
export class Tensor implements TensorContractor {
  noisy = false;
  candidate: Float64Array | undefined;
  halvings = 0;
  private readonly kernel;
  private readonly members: Member[];
  private readonly subdivide: boolean;
  private readonly firstConstant: number;
  private readonly arenaBytes: number;
  private readonly arena: number;
  private readonly scratch: number;
  private readonly box: Float64Array;
  private readonly corner: Float64Array;
  private readonly tree: Uint8Array;

  constructor(system: System, chosen: ReadonlyMap<number, LocalPolynomial>, options: KernelOptions, constants = 0) {
    const kernel = patchKernel(options.simd);
    const n = system.variables.length + constants;
    this.firstConstant = 2 * system.variables.length;
    this.kernel = kernel;
    this.subdivide = options.subdivide ?? true;
    this.members = [...chosen].map(([index, local]) => {
      const relation = system.conditions.at(index)?.relation;
      return {
        index,
        role: relation === undefined ? 2 * n : relation === "=" ? EQUALITY : INEQUALITY,
        plan: writePlan(kernel, local),
        axes: local.variables.length,
        size: patchSize(degreesOf(local.polynomial)),
        credit: FIRST_CREDIT,
      };
    });
    const bytes = 8 * this.members.reduce((largest, member) => Math.max(largest, member.size + 1), 0);
    this.arenaBytes = Math.min(bytes * (MAX_DEPTH + 1), Math.max(bytes, ARENA_BYTES));
    this.arena = kernel.allocate(this.arenaBytes);
    this.scratch = kernel.allocate(bytes);
    const box = kernel.allocate(8 * (3 * n + 2));
    const tree = kernel.allocate(MAX_STEPS + 2 * MAX_DEPTH);
    this.box = new Float64Array(kernel.memory.buffer, box, 2 * n + 2);
    this.corner = new Float64Array(kernel.memory.buffer, box + this.box.byteLength, n);
    this.tree = new Uint8Array(kernel.memory.buffer, tree, MAX_STEPS + 2 * MAX_DEPTH);
  }

  contract(box: Ranges, log?: string[]): boolean {
    this.noisy = false;
    this.candidate = undefined;
    this.box.set(box);
    for (const member of this.members) {
      const outcome = this.kernel.contract(member.plan, member.role, this.box.byteOffset, this.arena, this.scratch);
      const open = (outcome & UNDECIDED) !== 0 && member.role !== EQUALITY;
      if (open && this.subdivide && this.excludes(member, log)) return false;
      if (outcome & (NARROWED | EMPTY)) log?.push(`bernstein ${member.index}`);
      if (outcome & EMPTY) return false;
      if (outcome & NOISY) this.noisy = true;
      for (let k = this.firstConstant; k < box.length - 2; k++) this.box[k] = box[k];
    }
    box.set(this.box);
    return true;
  }

  /** Whether halving the patch that was just converted shows that no point is left. */
  private excludes(member: Member, log?: string[]): boolean {
    const { kernel, box, corner } = this;
    const cost = member.size + STEP_COST;
    member.credit = Math.min(member.credit + CREDIT_PER_CALL, MAX_CREDIT);
    const budget = Math.min(Math.floor(member.credit / cost), MAX_STEPS);
    if (budget < 8) return false;
    const isObjective = member.role >= 0;
    if (isObjective) for (let i = 0; i < corner.length; i++) corner[i] = finitePoint(box[2 * i], box[2 * i + 1]);
    const pitch = 8 * (member.size + (member.size % 2));
    const excluded = kernel.exclude(
      member.plan,
      this.arena,
      pitch,
      Math.floor(this.arenaBytes / pitch),
      kernel.lastRadius(),
      isObjective ? box[member.role + 1] : 0,
      budget,
      this.tree.byteOffset,
      corner.byteOffset,
    );
    const steps = kernel.lastSteps();
    this.halvings += steps >> 1;
    member.credit += (excluded ? cost : -cost) * steps;
    if (isObjective && kernel.lastCornered()) {
      for (let i = 0; i < corner.length; i++) corner[i] = Math.min(Math.max(corner[i], box[2 * i]), box[2 * i + 1]);
      this.candidate = corner;
    }
    if (excluded && log) {
      const frame = Array.from({ length: 2 * member.axes }, (_, k) => doubleNumeral(kernel.lastFrame(k)));
      log.push(`bernstein-halve ${member.index} ${frame.join(" ")} ${this.tree.subarray(0, steps).join(" ")}`);
    }
    return excluded !== 0;
  }
}

/** The midpoint of a bounded interval, or the point nearest to 0 of an unbounded one. */
function finitePoint(lo: number, hi: number): number {
  const middle = lo / 2 + hi / 2;
  return Math.min(Math.max(Number.isFinite(middle) ? middle : 0, lo), hi);
}

/**
 * Bounds, discards and prunes by the tensor Bernstein form of each polynomial in `system` whose patch is small
 * enough and in which some variable is written twice (propagation is best on the others); undefined if there is none.
 * A polynomial is skipped on a box where it is unbounded or could overflow.
 */
export function tensorContractor(system: System, options: TensorOptions): TensorContractor | undefined {
  const { maxCoefficients } = options;
  const chosen = new Map<number, LocalPolynomial>();
  const expressions = system.conditions.map((condition) => condition.expression);
  if (system.objective !== undefined) expressions.push(system.objective);
  let room = MAX_TOTAL;
  expressions.forEach((expr, index) => {
    if ((room <= 0 && expr !== system.objective) || !looksPromising(system.nodes, expr, maxCoefficients)) return;
    const local = expandLocal(system.nodes, expr, Math.min(maxCoefficients, MAX_COEFFICIENTS));
    const degrees = local && degreesOf(local.polynomial);
    if (!degrees || !fitsPatch(degrees, maxCoefficients)) return;
    chosen.set(index, local);
    room -= patchSize(degrees);
  });
  return chosen.size > 0 ? new Tensor(system, chosen, options) : undefined;
}
