// From a solved program over some matrices to exact numbers: a P to be tried on all the others, or a refutation.
import type Fraction from "fraction.js";
import { float } from "../../../backends/float.ts";
import { rational } from "../../../backends/rational.ts";
import { dualHolds, entriesAt, shareData } from "../../check/control/matrices.ts";
import { isPositiveDefinite } from "../../check/definite.ts";
import { pointWitness, type Witnessed, witnessOf } from "../../check/witness.ts";
import type { StateMatrix } from "../../model/control/matrix.ts";
import { type Square, squareOf } from "../../model/control/terms.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Expr } from "../../model/expression.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { System } from "../../model/system.ts";
import type { Proof } from "../../model/work.ts";
import type { Dense } from "../../sdp/dense.ts";
import type { Refutation } from "../verdict.ts";
import { type Common, exactOf, orderOf, symmetricLine, type Units } from "./lmi.ts";

/** Weights below these shares of the largest are dropped in turn. A triangular matrix needs exact zeros. */
const NEGLIGIBLE = [1e-4, 1e-7, 1e-10, 0];
/** Larger matrices are not searched for an unstable member. */
const MAX_MEMBER_ORDER = 8;

/** A proved point of the domain. */
export interface Sample {
  readonly point: Witnessed;
  readonly proof: Proof;
}

export function sampleAt(domain: System, exact: readonly Fraction[]): Sample | undefined {
  const point = pointWitness(domain, exact);
  return point && { point, proof: `${["point", ...exact.map(rationalNumeral)].join(" ")}\n` };
}

/** P in decimals that are as short as its room allows; undefined unless it is positive definite. */
export function shortened({
  room,
  P,
  units,
}: Pick<Common, "room" | "P"> & { units: Units }): Square<Fraction> | undefined {
  const n = orderOf(P);
  const steps = units.form(P.map(() => room / (8 * n * n)));
  const entries = units.form(P);
  if (!(room > 0) || !entries.every(Number.isFinite) || !steps.every((step) => step > 1e-300 && step < 1e300))
    return undefined;
  const rounded = squareOf(n, (i, j) => {
    const at = Math.max(i, j) * n + Math.min(i, j);
    const place = Math.floor(Math.log10(steps[at]));
    return rational.from(`${BigInt(Math.round(entries[at] / 10 ** place))}e${place}`);
  });
  return isPositiveDefinite(rounded) ? rounded : undefined;
}

/** A sample whose matrix is not Hurwitz. */
export function unstableMember(
  matrix: StateMatrix,
  domain: System,
  samples: readonly (Sample | undefined)[],
): Refutation | undefined {
  if (matrix.entries.length > MAX_MEMBER_ORDER) return undefined;
  const family = matrix.characteristic();
  const tests = family.tests(family.degree);
  const values = tests.map((test) => test.in("nested") as Expr);
  for (const sample of samples) {
    const exact = sample?.point.exact;
    if (!exact) continue;
    for (const [k, value] of evaluate(
      float,
      domain.nodes,
      values,
      exact.map((x) => rational.approximate(x)),
    ).entries()) {
      const point = value <= 1e-11 && pointWitness(family.failing(domain, 1, tests[k], values[k]), exact);
      if (point)
        return {
          status: "refuted",
          proof: [`unstable ${family.degree} 1 ${k} nested\n`, sample.proof],
          witness: witnessOf(point),
        };
    }
  }
  return undefined;
}

/** The dual weights of `common`, whose blocks are the matrices at `samples`, as an exact refutation. */
export function dualRefutation(
  { entries }: StateMatrix,
  domain: System,
  samples: readonly (Sample | undefined)[],
  { weights, units }: Common & { units: Units },
): Refutation | undefined {
  const n = entries.length;
  const diagonal = (Z: Dense, i: number): number => Z[i * n + i];
  const largest = samples.reduce((most, _, k) => Math.max(most, ...weights[k]), 0);
  if (!(largest < 1e100)) return undefined;
  const values = samples.map((sample) => sample && entriesAt(domain.nodes, entries, sample.point));
  for (const share of NEGLIGIBLE) {
    const parts = samples.flatMap((sample, k) => {
      const [A, Z] = [values[k], weights[k]];
      const kept = Z.map((x, at) =>
        Math.min(diagonal(Z, at % n), diagonal(Z, Math.floor(at / n))) > share * largest ? x : 0,
      );
      return sample && A && kept.some((x) => x !== 0) ? [{ ...sample, A, Z: exactOf(units.weight(kept)) }] : [];
    });
    if (
      !shareData(
        domain.variables,
        parts.map(({ point }) => point),
      ) ||
      !dualHolds(parts)
    )
      continue;
    return {
      status: "refuted",
      proof: [`dual ${parts.length}\n`, parts.map(({ proof, Z }) => [proof, symmetricLine("weight", Z)])],
    };
  }
  return undefined;
}
