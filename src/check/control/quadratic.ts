// The rules for `quadratically_stable` of a matrix.
import type Fraction from "fraction.js";
import type { StateMatrix } from "../../model/control/matrix.ts";
import { pencilOf, spansOf } from "../../model/control/polytope.ts";
import { type Square, squareOf } from "../../model/control/terms.ts";
import type { System } from "../../model/system.ts";
import { isPositiveDefinite } from "../definite.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { checkEmpty } from "../tree.ts";
import { checkWitness } from "../witness.ts";
import {
  dualHolds,
  entriesAt,
  MAX_VERTEX_BITS,
  relaxationHolds,
  shareData,
  signTests,
  vertexTests,
} from "./matrices.ts";
import { readMinor } from "./roots.ts";

const MAX_DUAL_POINTS = 2000;
/** The entries of a matrix, over their common denominator, have at most this many bits. */
const MAX_BITS = 4096n;

/** A symmetric matrix, from the rows of its lower triangle. */
function readSymmetric(line: Line, order: number): Square<Fraction> {
  const rows = Array.from({ length: order }, (_, i) => Array.from({ length: i + 1 }, () => line.rational()));
  const common = rows
    .flat()
    .reduce((multiple, { d }) => (multiple >> MAX_BITS || multiple % d === 0n ? multiple : multiple * d), 1n);
  demand(
    rows.flat().every(({ n }) => (n * common) >> MAX_BITS === 0n),
    "the entries of a matrix are too long",
  );
  return squareOf(order, (i, j) => rows[Math.max(i, j)][Math.min(i, j)]);
}

/** Replays a proof that one P serves the matrix on all of `domain`, and returns it. */
export function checkCommon(matrix: StateMatrix, domain: System, reader: Reader): Square<Fraction> {
  const order = matrix.entries.length;
  const P = readSymmetric(reader.next("quadratic"), order);
  demand(isPositiveDefinite(P), "the matrix is not positive definite");
  const line = reader.next();
  if (line.rule === "minors") {
    for (const minor of matrix.minors(P))
      checkEmpty(matrix.failing(domain, readMinor(minor, reader.next("test"))), reader);
    return P;
  }
  if (!["vertices", "signs", "relaxed"].includes(line.rule)) throw unknownRule(line);
  const { polytope } = matrix;
  const spans = polytope && spansOf(domain, polytope.parameters);
  demand(polytope && spans, "the entries are not shown to be bounded");
  if (line.rule === "relaxed") {
    const pencil = pencilOf(polytope, spans);
    const bounds = pencil.deviations.map(() => readSymmetric(reader.next("bound"), order));
    demand(relaxationHolds(pencil, P, bounds), "an inequality of the relaxation fails");
    return P;
  }
  const bits = line.rule === "signs" ? 2 * order - 1 : spans.filter(({ lo, hi }) => !lo.equals(hi)).length;
  demand(bits <= MAX_VERTEX_BITS, "there are too many vertices");
  const tests = line.rule === "signs" ? signTests(pencilOf(polytope, spans), P) : vertexTests(polytope, spans, P);
  for (const [holds] of tests) demand(holds, "the function does not decrease at a vertex");
  return P;
}

export function checkDual({ entries }: StateMatrix, domain: System, line: Line, reader: Reader): void {
  const parts = Array.from({ length: line.index(MAX_DUAL_POINTS + 1) }, () => {
    const point = checkWitness(domain, reader);
    const A = entriesAt(domain.nodes, entries, point);
    demand(A, "the entries are not shown to be bounded at the point");
    return { point, A, Z: readSymmetric(reader.next("weight"), entries.length) };
  });
  demand(
    shareData(
      domain.variables,
      parts.map(({ point }) => point),
    ),
    "the points differ in their interval data",
  );
  demand(dualHolds(parts), "the weights do not rule out a common function");
}
