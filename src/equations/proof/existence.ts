import type { Work } from "../../model/work.ts";
import { Mesh } from "./cells/mesh.ts";
import { Operators } from "./cells/program.ts";
import { Contraction } from "./contraction.ts";
import { type Model, supremum, widen } from "./models/model.ts";
import type { Iterate } from "./newton.ts";
import { picardBounds } from "./picard.ts";
import type { Reduction } from "./reduce.ts";
import type { Space } from "./space.ts";
import { ball, SystemAt } from "./system.ts";
import { Unprovable } from "./unprovable.ts";

/** The matrix of a contraction has at most this many rows. Its inverse costs the cube. */
const MAX_ROWS = 1100;

/** What one mesh gave: bounds on the errors of the solutions, or how fast its boxes grew. */
type Outcome = { readonly errors: number[] } | { readonly growth: number };

/** Newton and Kantorovich's argument around one iterate. */
class Argument {
  private readonly residuals: number[];
  private radii: number[];
  private around?: ReturnType<Argument["linearised"]>;

  constructor(
    private readonly reduction: Reduction,
    private readonly space: Space,
    private readonly iterate: Iterate,
  ) {
    this.residuals = iterate.residuals.map(supremum);
    // A first guess at the ball that the box will need: ample, yet too small to show in the derivative.
    const residual = Math.max(...this.residuals);
    const size = Math.max(...iterate.point.map(({ norm }) => norm));
    this.radii = iterate.point.map(() => Math.min(1e5 * residual, Math.max(1e-8 * size, 30 * residual)));
  }

  /** The derivative on the whole ball, where every part of the problem must also be defined. */
  private linearised() {
    const { reduction, iterate } = this;
    const system = new SystemAt(reduction, this.space, ball(iterate.point, this.radii));
    system.evaluator.requireDefined(reduction.obligations);
    const rows = system.derivative(iterate.preconditioner);
    system.requireRegular(rows);
    return { rows, solutions: reduction.solutions.map((solution) => system.linearisation.form(solution)) };
  }

  *on(mesh: Mesh): Work<Outcome> {
    const operators = new Operators(mesh);
    for (let round = 0; round < 3; round++) {
      this.around ??= this.linearised();
      const contraction = new Contraction(this.reduction, operators, this.around.rows);
      yield* contraction.prepare();
      const box = yield* contraction.invariantBox(this.residuals);
      if (typeof box === "number") return { growth: box };
      const needed = contraction.radii(box);
      if (this.covers(needed)) return { errors: contraction.effect(this.around.solutions, box, this.residuals) };
      // A box this large is the mark of a coarse mesh, and a ball around it would spoil the finer ones.
      const size = Math.max(...this.iterate.point.map(({ norm }) => norm), 1e-3);
      if (Math.max(...needed) > Math.max(1e-4 * size, 1e4 * Math.max(...this.residuals))) break;
      this.grow(needed);
    }
    return { growth: Infinity };
  }

  /** The errors by Picard's contraction, if that applies. */
  *plainly(mesh: Mesh): Work<number[] | undefined> {
    const operators = new Operators(mesh);
    for (let round = 0; round < 2 && this.reduction.parameters.length === 0; round++) {
      this.around ??= this.linearised();
      const found = yield* picardBounds(operators, this.around.rows, this.around.solutions, this.residuals);
      if (!found || this.covers(found.radii)) return found?.errors;
      this.grow(found.radii);
    }
    return undefined;
  }

  private covers(needed: readonly number[]): boolean {
    return needed.every((radius, k) => radius <= this.radii[k]);
  }

  private grow(needed: readonly number[]): void {
    this.radii = needed.map((radius, k) => Math.max(4 * radius, this.radii[k]));
    this.around = undefined;
  }
}

/**
 * Models that hold the solutions of the problem at a true zero of the reduction near `iterate`. The mesh is refined
 * until the map contracts, and then for as long as that tightens a bound above the relative `aim`.
 */
export function* enclosures(
  reduction: Reduction,
  space: Space,
  iterate: Iterate,
  grading: number,
  aim = 1e-10,
): Work<Model[]> {
  const argument = new Argument(reduction, space, iterate);
  const solutions = reduction.solutions.map((solution) => iterate.system.evaluator.form(solution));
  const tight = aim * Math.max(...solutions.map(({ norm }) => norm), 1);
  let best: number[] | undefined;
  let growth = Infinity;
  let stalls = 0;
  for (let count = 12; stalls < 2; count *= 2) {
    const mesh = new Mesh(count, grading, space.power);
    if (count > 12 && mesh.size * solutions.length > (best ? MAX_ROWS / 2 : MAX_ROWS)) break;
    const outcome = yield* argument.on(mesh);
    if ("errors" in outcome) {
      const [bound, before] = [Math.max(...outcome.errors), best ? Math.max(...best) : Infinity];
      if (bound < before) best = outcome.errors;
      // A coarse mesh is cheap to double, so more is asked of it.
      if (bound <= (count < 48 ? tight / 20 : tight) || bound > before / 2) break;
    } else {
      stalls = outcome.growth > 0.9 * growth && outcome.growth < Infinity ? stalls + 1 : 0;
      growth = outcome.growth;
      // Growth falls like the width of the cells, so a costly mesh that cannot bring it below 1 is not tried.
      const rows = mesh.size * solutions.length;
      if (4 * rows > MAX_ROWS && growth > 2.2) break;
    }
    yield {};
  }
  const errors = best ?? (yield* argument.plainly(new Mesh(96, grading, space.power)));
  if (!errors) throw new Unprovable("the linearised equation is singular, or too stiff for its inverse to be bounded");
  return solutions.map((solution, k) => widen(solution, errors[k]));
}
