import { type Interval, interval } from "../../backends/interval.ts";
import { encloser, feasibility, subjectOf } from "./enclose.ts";
import { COLORS, centre, type Layer, type Panel, quantiles, type Rectangle, sampleGrid } from "./figure.ts";
import { markers, type Scene, sampler } from "./scene.ts";

/** Cells are quartered this often at most, which brings them down to a few pixels. */
const DEPTH = 8;
const MAX_CELLS = 6000;
/** The most nodes to evaluate for one picture, over all its cells. */
const MAX_WORK = 4e6;

type Kind = "infeasible" | "settled" | "false" | "open";

function quarters([x, y]: Rectangle): Rectangle[] {
  const [across, up] = [centre(x), centre(y)];
  return [[x[0], across] as const, [across, x[1]] as const].flatMap((half): Rectangle[] => [
    [half, [y[0], up]],
    [half, [up, y[1]]],
  ]);
}

function pave(whole: Rectangle, budget: number, classify: (cell: Rectangle) => Kind): Record<Kind, Rectangle[]> {
  const cells: Record<Kind, Rectangle[]> = { infeasible: [], settled: [], false: [], open: [] };
  let left = budget;
  for (let depth = 0, level = [whole]; depth <= DEPTH && level.length <= left; depth++) {
    cells.open = [];
    for (const cell of level) cells[classify(cell)].push(cell);
    left -= level.length - cells.open.length;
    level = cells.open.flatMap(quarters);
  }
  return cells;
}

/** What the values on a cell say about it, and what its two kinds are called. */
function reading({ problem, answer }: Scene): { judge(value: Interval): Kind; settled: string; open: string } {
  const { lower = -Infinity, upper = Infinity } = answer;
  const settledIf = (holds: boolean): Kind => (holds ? "settled" : "open");
  if (answer.status === "unbounded") return { judge: () => "settled", settled: "feasible", open: "" };
  switch (problem.goal.kind) {
    case "minimize":
      return { judge: ({ lo }) => settledIf(lo > upper), settled: "no minimiser", open: "may hold a minimiser" };
    case "maximize":
      return { judge: ({ hi }) => settledIf(hi < lower), settled: "no maximiser", open: "may hold a maximiser" };
    case "range": {
      const room = 1e-3 * (upper - lower);
      const judge = ({ lo, hi }: Interval): Kind => settledIf(lo > lower + room && hi < upper - room);
      return { judge, settled: "inside the range", open: "may be near an end" };
    }
    default: {
      const equality = problem.goal.kind === "prove" && problem.goal.claim.relation === "=";
      const judge = (value: Interval): Kind => {
        if (value.hi < 0 || (equality && value.lo > 0)) return "false";
        return settledIf(interval.isDefined(value) && value.lo > 0);
      };
      return { judge, settled: "the claim holds", open: "too close to tell at this scale" };
    }
  }
}

/** The plane of two variables, paved with cells whose colour is proved by interval arithmetic. */
export function pavingPanel(scene: Scene): Panel {
  const [x, y] = scene.axes;
  const whole: Rectangle = [x.span, y.span];
  const subject = subjectOf(scene);
  const { graph, value, conditions } = subject;
  const feasible = feasibility(scene, subject);
  const enclose = value === undefined ? undefined : encloser(scene, graph, value);
  const { judge, ...names } = enclose
    ? reading(scene)
    : { judge: undefined, settled: "solutions", open: "not ruled out" };
  const budget = Math.max(4, Math.min(MAX_CELLS, MAX_WORK / graph.nodes.length));
  const cells = pave(whole, budget, (cell) => {
    const share = feasible(cell);
    if (share === "none") return "infeasible";
    if (!enclose || !judge) return share === "all" ? "settled" : "open";
    const range = enclose(cell);
    if (interval.isEmpty(range)) return scene.problem.goal.kind === "prove" ? "false" : "infeasible";
    // A cell that the boundary may cross is split all the same, so that the feasible set shows.
    return share === "unsure" && cell[0][1] - cell[0][0] > (x.span[1] - x.span[0]) / 100 ? "open" : judge(range);
  });

  const side = Math.max(2, Math.min(90, Math.floor(Math.sqrt(budget))));
  const lines = (root: number, color: string, label: string | undefined, levels?: number[]): Layer => {
    const grid = sampleGrid(whole, side, sampler(scene, graph.nodes, root));
    return { kind: "contours", grid, levels: levels ?? quantiles(grid, 12), color, label };
  };
  const boundaries = conditions
    .slice(0, 12)
    .map(({ expression }, i) => lines(expression, COLORS.ink, i === 0 ? "constraints" : undefined, [0]));
  return {
    x,
    y,
    height: 600,
    layers: [
      enclose
        ? { kind: "boxes", boxes: cells.infeasible, color: COLORS.grey, label: "infeasible" }
        : { kind: "boxes", boxes: cells.infeasible, color: COLORS.mist, label: "no solution" },
      { kind: "boxes", boxes: cells.settled, color: enclose ? COLORS.mist : COLORS.paleGreen, label: names.settled },
      { kind: "boxes", boxes: cells.false, color: COLORS.paleRed, label: "the claim fails" },
      ...(value === undefined ? [] : [lines(value, COLORS.blue, "contours")]),
      { kind: "spots", boxes: cells.open, color: COLORS.amber, label: names.open },
      ...boundaries,
      ...markers(scene),
    ],
  };
}
