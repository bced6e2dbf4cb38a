// Time and peak memory at ten times the usual size, beside Ibex, and the memory of a search that cannot finish.
import { parse } from "../../src/formats/parse.ts";
import { ibexOf, minibexOf, type Timing, timeOurs } from "../ibex.ts";
import { banded, ENDLESS, separable } from "../problems.ts";
import { scratch, surebound, table } from "../support.ts";

const LIMIT = 60;

export default async function growth(): Promise<void> {
  const [optimiser, solver] = [ibexOf("ibexopt"), ibexOf("ibexsolve")];
  const problems = [
    ...[20, 200].map((n) => ({ name: `banded system, ${n} equations`, text: banded(n), ibex: solver })),
    ...[10, 100].map((n) => ({ name: `separable minimum, ${n} variables`, text: separable(n), ibex: optimiser })),
  ];
  const limits = { tolerance: 1e-6, limit: LIMIT, memory: true };
  const cells = (timing?: Timing) => [
    timing?.finished === false ? `over ${LIMIT}` : timing?.seconds,
    timing?.megabytes,
  ];
  const rows = problems.map(({ name, text, ibex }) => [
    name,
    ...cells(timeOurs(scratch("growth.sb", text), ["--tolerance", "1e-6"], limits)),
    ...cells(ibex?.(scratch("growth.bch", minibexOf(parse(text))), limits)),
  ]);
  table(["problem", "ours, s", "ours, MB", "Ibex, s", "Ibex, MB"], rows);

  const endless = [[], ["--certificate", scratch("endless.gz")]].map((extra) => {
    const { result, megabytes } = surebound(
      ["run", scratch("endless.sb", ENDLESS), "--time-limit", `${LIMIT}`, ...extra],
      { memory: true },
    );
    return [extra.length > 0 ? "with a certificate" : "plain", result.status, result.stats.boxes, megabytes];
  });
  table(
    [`a ${LIMIT} s search that cannot finish, on every core`, "status", "boxes", "peak MB; the target is 1,024"],
    endless,
  );
}
