import { listSolutions } from "../check/solutions.ts";
import type { Ranges } from "../model/contractor.ts";
import type { Solution } from "../model/result.ts";
import type { System } from "../model/system.ts";
import type { Context, Outcome, Proof, Work } from "../model/work.ts";
import { boxText, centreOf, describePlace, intersection, isBounded } from "./boxes.ts";
import { provesEmpty } from "./descent.ts";
import { Engine } from "./engine.ts";
import { toRanges } from "./exact-boxes.ts";
import { Isolation } from "./isolation.ts";
import { Lemmas } from "./lemmas.ts";
import { pave } from "./paving.ts";
import { resumeSearch, type Transcript } from "./resume.ts";
import { Search, SLICE } from "./search.ts";

/** After this much work on an unbounded domain, it tries to show that no solution is far out. */
const FAR_EFFORTS = [4e6, 1e8];
/** The search ends once this many boxes are left open. */
const MAX_OPEN = 20_000;

/** Solutions in the order of their coordinates. */
function byPosition(a: Solution, b: Solution): number {
  const [first, second] = [a, b].map(({ box }) => Object.values(box));
  const differing = first.findIndex(([lo, hi], i) => hi < second[i][0] || second[i][1] < lo);
  return differing < 0 ? 0 : first[differing][0] - second[differing][0];
}

/** Every solution of `system`. */
export function* solveSystem(system: System, context: Context, earlier?: Transcript): Work<Outcome> {
  const engine = new Engine({ system, inclusive: true }, { dataGiven: true });
  const { size } = engine;
  const isolation = new Isolation(engine, context.tolerance);
  const search = new Search(engine, isolation, context);
  const lemmas = new Lemmas(search, context);
  isolation.regions = search.regions;
  const proofWith = (possible: readonly Ranges[]): Proof => [
    "solutions\n",
    isolation.findings(),
    possible.map((box) => `possible${boxText(box, size)}\n`),
    lemmas.proof,
    search.record?.root ?? "",
  ];
  const possibleBoxes = (): Ranges[] =>
    pave(
      search.tasks().map(({ box }) => box),
      size,
    );
  const checkpoint = (): Proof => proofWith(possibleBoxes());
  if (earlier) {
    while (earlier.peek() === "unique") isolation.add(...earlier.recording(() => isolation.read(earlier)));
    while (earlier.peek() === "possible") earlier.next().skip();
    yield* resumeSearch(search, lemmas, earlier);
  } else search.start(engine.outerBox());
  let effort = isBounded(engine.outerBox(), size) || isolation.underdetermined ? FAR_EFFORTS.length : 0;
  let stop: string | undefined;
  while (stop === undefined) {
    search.advance(SLICE);
    const reachesFar = effort < FAR_EFFORTS.length && (search.finished || search.work > FAR_EFFORTS[effort]);
    if (reachesFar && search.openTasks().some(({ box }) => box.subarray(0, -2).some((end) => Math.abs(end) > 1e15))) {
      const near = yield* lemmas.far(undefined, 300 * 10 ** effort++, (face, maxBoxes) =>
        provesEmpty(face, context, maxBoxes),
      );
      if (near) {
        effort = FAR_EFFORTS.length;
        search.start(intersection(engine.outerBox(), near));
      }
    }
    if (search.finished) break;
    yield { progress: { open: search.frontier.tasks.length }, until: search.until, checkpoint };
    stop =
      context.stopped() ?? (search.stuck.length > MAX_OPEN ? "the solutions seem to fill a whole region" : undefined);
  }
  // A system whose closure has solutions may have none itself, which takes an exact argument.
  for (let exact = 0; exact < 2 && !context.method && !context.stopped(); exact++) {
    if (isolation.solutions.length > 0 || search.openTasks().length === 0) break;
    const outcome = yield* lemmas.region(undefined, engine.outerBox(), exact);
    if (outcome === true) search.start(engine.outerBox());
    if (outcome !== false) break;
  }
  search.close();

  const possible = possibleBoxes();
  const ranges = possible.map((box) => toRanges(box, size));
  const solutions = listSolutions(system.variables, isolation.solutions, ranges).sort(byPosition);
  const proof = search.record && proofWith(possible);
  if (solutions.every(({ status }) => status === "unique")) return { answer: { status: "solved", solutions }, proof };
  const place = possible.length > 0 ? describePlace(system.variables, centreOf(possible[0], size)) : undefined;
  const reason =
    stop ??
    (isolation.underdetermined
      ? "there are fewer equations than unknowns, so the solutions may form a continuum; the boxes cover them"
      : place === undefined
        ? "two solutions are too close together to be told apart in doubles"
        : possible.length > 20
          ? `the solutions seem to form a continuum, as near ${place}; the boxes cover them`
          : `the box near ${place} cannot be shown to hold exactly one solution: it may hold a multiple root, a point where a function is undefined, or a root on the edge of the domain`);
  return { answer: { status: "unknown", solutions, reason }, proof };
}
