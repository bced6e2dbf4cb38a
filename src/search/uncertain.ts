// The largest minimum over interval data: a branch and bound on the data alone.
import { rational } from "../../backends/rational.ts";
import type { Ranges } from "../model/contractor.ts";
import { Graph } from "../model/expression.ts";
import { doubleNumeral } from "../model/numerals.ts";
import type { System } from "../model/system.ts";
import type { Context, Proof, Work } from "../model/work.ts";
import { describePlace, middle } from "./boxes.ts";
import { Engine } from "./engine.ts";
import { Existence } from "./existence.ts";
import { minimizeSystem } from "./minimize.ts";

const MAX_CELLS = 4000;
/** How far inside the inequalities a point is sought, so that it stays inside for all the data of a cell. */
const MARGIN_FACTORS = [0, 0.01, 0.05, 0.2, 0.5, 1, 2, 8];

/** A part of the data, with a bound on the minimum for all its values. */
interface Cell {
  readonly box: Ranges;
  readonly upper: number;
  readonly slot: Proof[];
}

/** `system` with its interval data fixed at the centre of `box`, or as near to it as their exact bounds allow. */
function withDataAt(system: System, engine: Engine, box: Ranges): System {
  const graph = new Graph(system.nodes);
  const variables = system.variables.map((variable, i) => {
    const { inner, fixed } = engine.extents[i];
    if (variable.kind !== "data" || fixed) return variable;
    const centre = Math.max(inner.lo, Math.min(inner.hi, middle(box[2 * i], box[2 * i + 1])));
    const at = inner.lo <= inner.hi ? graph.constant(rational.from(centre)) : variable.lower;
    return { ...variable, lower: at, upper: at };
  });
  return { ...system, nodes: graph.nodes, variables };
}

/** A number that the minimum is at most for every value of the data, to the tolerance; or the reason why not. */
export function* worstMinimum(
  system: System,
  context: Context,
): Work<{ upper: number; proof?: Proof; reason?: string }> {
  const engine = new Engine({ system, inclusive: false }, { dataGiven: true });
  const data = [...system.variables.keys()].filter((i) => system.variables[i].kind === "data");
  const whole = engine.outerBox();
  const shareOf = (box: Ranges, i: number): number =>
    (box[2 * i + 1] - box[2 * i]) / (whole[2 * i + 1] - whole[2 * i]) || 0;
  const inner = { ...context, certify: false, tolerance: context.tolerance / 4 };
  /** Some value of the data has a minimum of at least this. */
  let reached = -Infinity;
  let reason: string | undefined;

  function* cellOf(box: Ranges): Work<Cell> {
    const { lower, witness, status } = yield* minimizeSystem(withDataAt(system, engine, box), inner);
    reached = Math.max(reached, lower);
    if (status === "infeasible")
      reason = `no point is feasible where ${describePlace(
        data.map((i) => system.variables[i]),
        data.map((i) => middle(box[2 * i], box[2 * i + 1])),
      )}`;
    const width = Math.max(
      ...data.map((i) => (box[2 * i + 1] - box[2 * i]) / (1e-3 + Math.max(-box[2 * i], box[2 * i + 1]))),
    );
    const start = witness?.box.map(([lo, hi]) => middle(lo, hi));
    const found =
      start &&
      new Existence(engine, box).nearby(
        start,
        undefined,
        MARGIN_FACTORS.map((factor) => factor * width + 1e-14),
      );
    return { box, upper: found?.upper ?? Infinity, slot: [found?.proof ?? ""] };
  }

  const root = yield* cellOf(whole);
  const cells = [root];
  for (; reason === undefined; reason ??= context.stopped()) {
    const [worst] = cells.sort((a, b) => (a.upper === b.upper ? 0 : b.upper - a.upper));
    if (worst.upper - reached <= 0.9 * context.tolerance * Math.max(1, Math.abs(reached))) break;
    const i = data.reduce((a, b) => (shareOf(worst.box, b) > shareOf(worst.box, a) ? b : a));
    const point = middle(worst.box[2 * i], worst.box[2 * i + 1]);
    if (cells.length >= MAX_CELLS || !(shareOf(worst.box, i) > 1e-14)) {
      reason = `the worst optimum over the interval data is only known to be between ${reached} and the bound given`;
      break;
    }
    const parts = [yield* cellOf(worst.box.with(2 * i + 1, point)), yield* cellOf(worst.box.with(2 * i, point))];
    worst.slot.splice(0, 1, `split ${i} ${doubleNumeral(point)}\n`, parts[0].slot, parts[1].slot);
    cells.splice(0, 1, ...parts);
  }
  engine.release();
  const upper = Math.max(...cells.map((cell) => cell.upper));
  return { upper, proof: upper < Infinity ? root.slot : undefined, reason };
}
