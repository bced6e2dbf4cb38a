// A level below which no path leaves the domain, so that the origin attracts every point below it.
import type Fraction from "fraction.js";
import { decimalDown } from "../../../backends/decimal.ts";
import { rational } from "../../../backends/rational.ts";
import { solveFractions } from "../../algebra/fraction-free.ts";
import { ellipsoidFits } from "../../check/control/lyapunov.ts";
import { isPositiveDefinite } from "../../check/definite.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import type { Square } from "../../model/control/terms.ts";
import type { Expr } from "../../model/expression.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { System } from "../../model/system.ts";
import type { Proof, Work } from "../../model/work.ts";
import { Descent } from "../../search/descent.ts";
import { all, type Inquiry, quietly, type Verdict } from "../verdict.ts";

const LEVEL_BOXES = 5000;
const ESTIMATE_BOXES = 100;
/** The shares of the estimated best level that are tried in turn. */
const SHARES = [0.9999, 0.99, 0.7, 0.1, 1e-3];
const GROWTH_RATES = ["1/1000", "1/1000000000"];

/** The least x^T P x with a state at a bound b is b^2 over that diagonal entry of the inverse. Undefined is infinite. */
function ellipsoidLevel(dynamics: Dynamics, P: Square<Fraction>): Fraction | undefined {
  const levels = dynamics.states.flatMap((v, k) => {
    const { lower, upper } = dynamics.domain.variables[v];
    const column = solveFractions(
      P,
      P.map((_, i) => rational.from(Number(i === k))),
    ) as Fraction[];
    return [dynamics.reach(lower, -1), dynamics.reach(upper, 1)].flatMap((b) => (b ? [b.mul(b).div(column[k])] : []));
  });
  return levels.length > 0 ? levels.reduce((a, b) => rational.min(a, b)) : undefined;
}

/** The least value of V that a short search finds on `systems`. */
function* estimate(systems: readonly System[], V: Expr, inquiry: Inquiry): Work<number> {
  let least = Infinity;
  for (const system of systems) {
    const descent = new Descent(
      { system: { ...system, objective: V }, inclusive: false },
      { ...inquiry.context, certify: false },
      1e-4,
    );
    yield* quietly(descent.run({ maxBoxes: ESTIMATE_BOXES }));
    least = Math.min(least, descent.incumbent.upper);
    descent.close();
  }
  return least;
}

function* grows(dynamics: Dynamics, V: Expr, inquiry: Inquiry): Work<Proof | undefined> {
  if (dynamics.isBounded) return "";
  for (const rate of GROWTH_RATES) {
    const decision = yield* inquiry.decide(dynamics.slow(V, rational.from(rate)));
    if (decision.status === "empty") return [`growth ${rate}\n`, decision.proof ?? ""];
  }
  return undefined;
}

/** The verdict on a Lyapunov function that `proof` proves, with a level where one can be proved too. */
export function* withLevel(dynamics: Dynamics, V: Expr, proof: Proof, whole: Inquiry): Work<Verdict> {
  const bare: Verdict = { status: "proved", proof };
  const inquiry = whole.within(LEVEL_BOXES);
  const exits = dynamics.exits();
  if (!exits) return bare;
  const P = dynamics.matrixOf(V);
  const isEllipsoid = P !== undefined && isPositiveDefinite(P);
  const growth = isEllipsoid ? "" : yield* grows(dynamics, V, inquiry);
  const defined = yield* inquiry.defined({ ...dynamics.domain, conditions: [] }, exits.constraints);
  if (growth === undefined || defined.status !== "proved") return bare;
  const faces = isEllipsoid ? [] : exits.faces;
  const most = isEllipsoid ? ellipsoidLevel(dynamics, P) : undefined;
  const least = yield* estimate([...faces, ...exits.edges], V, inquiry);
  for (const share of SHARES) {
    const levels = [most, least < Infinity ? rational.from(share * least) : undefined].filter(
      (level) => level !== undefined,
    );
    const level =
      levels.length > 0 ? rational.from(decimalDown(rational.min(levels[0], levels[1] ?? levels[0]), 6)) : undefined;
    if (level?.lte(0) || (isEllipsoid && !ellipsoidFits(dynamics, P, level))) break;
    const above = (systems: readonly System[]) =>
      systems.map((system) => inquiry.excludes(dynamics.below(system, V, level), ""));
    const line = `level ${level ? rationalNumeral(level) : "inf"}${isEllipsoid ? " ellipsoid" : ""}\n`;
    const verdict = yield* all([[proof, line], ...above(faces), [growth, defined.proof], ...above(exits.edges)]);
    if (verdict.status === "proved")
      return { ...verdict, details: { level: level ? rational.bounds(level).lo : Infinity } };
    if (least === Infinity) break;
  }
  return bare;
}
