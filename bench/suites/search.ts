// The search on one thread beside Ibex: the two Minibex suites, and the 18 polynomials of Ben Sassi and Sankaranarayanan.
import { readFileSync } from "node:fs";
import { parse } from "../../src/formats/parse.ts";
import { type Ibex, ibexOf, minibexOf, type Timing, timeOurs } from "../ibex.ts";
import { type Case, cases, scratch, shiftedGeometricMean, sum, table } from "../support.ts";

const SHIFT = 0.05;
/** Ibex is stopped after this long, and that time is what counts for it. */
const BOUNDS_LIMIT = 20;

function quoted({ quoted }: Case): Timing {
  const column = (name: string): number => Number(quoted?.[`rigor_${name}`]) || Number(quoted?.[`ibex_${name}`]);
  return { seconds: column("seconds"), boxes: column("cells"), finished: true };
}

function minibexSuite(suite: string, ibex: Ibex | undefined): void {
  const all = cases(`public/${suite}`);
  if (all.length === 0) return;
  console.log(`### ${suite}\n`);
  if (!ibex) console.log("Ibex's figures are quoted from peers.tsv: whole processes, on another machine.\n");
  const rows = all.map((one) => {
    const ours = timeOurs(one.file, one.args);
    const theirs = ibex ? ibex(one.file, { tolerance: 1e-6 }) : quoted(one);
    return { name: one.name, ours, theirs, ratio: (ours.seconds + SHIFT) / (theirs.seconds + SHIFT) };
  });
  table(
    ["problem", "ours, s", "Ibex, s", "shifted ratio", "our boxes", "Ibex's cells"],
    rows.map(({ name, ours, theirs, ratio }) => [
      ours.finished ? name : `${name} (UNSOLVED)`,
      ours.seconds,
      theirs.seconds,
      ratio,
      ours.boxes,
      theirs.boxes,
    ]),
  );
  const [ours, theirs] = [rows.map((row) => row.ours.seconds), rows.map((row) => row.theirs.seconds)];
  const [ourMean, theirMean] = [shiftedGeometricMean(ours), shiftedGeometricMean(theirs)];
  const worst = rows.reduce((a, b) => (b.ratio > a.ratio ? b : a));
  table(
    ["", "ours", "Ibex", "ratio", "target"],
    [
      ["shifted geometric mean, s", ourMean, theirMean, ourMean / theirMean, "0.5 or less"],
      ["total, s", sum(ours), sum(theirs), sum(ours) / sum(theirs), ""],
      [`worst: ${worst.name}`, worst.ours.seconds, worst.theirs.seconds, worst.ratio, "3 or less, shifted"],
    ],
  );
}

function boundsSuite(ibex: Ibex | undefined): void {
  const all = cases("cases/bounds", "bs");
  if (all.length === 0) return;
  console.log("### bounds/bs\n");
  const rows = all.map(({ name, file }) => {
    const text = minibexOf(parse(readFileSync(file, "utf8")));
    const theirs = ibex?.(scratch(`${name}.bch`, text), { tolerance: 1e-8, limit: BOUNDS_LIMIT });
    return { name, ours: timeOurs(file, []), theirs };
  });
  const [ours, theirs] = [
    sum(rows.map((row) => row.ours.seconds)),
    sum(rows.map((row) => row.theirs?.seconds ?? Number.NaN)),
  ];
  table(
    ["problem", "ours, s", "Ibex, s", "ratio"],
    [
      ...rows.map(({ name, ours, theirs }) => [
        theirs?.finished === false ? `${name} (Ibex stopped)` : name,
        ours.seconds,
        theirs?.seconds,
        ours.seconds / (theirs?.seconds ?? Number.NaN),
      ]),
      ["total; the target is a ratio of 0.1", ours, theirs, ours / theirs],
    ],
  );
}

export default async function search(): Promise<void> {
  const [optimiser, solver] = [ibexOf("ibexopt"), ibexOf("ibexsolve")];
  minibexSuite("minibex-optimize", optimiser);
  minibexSuite("minibex-solve", solver);
  boundsSuite(optimiser);
}
