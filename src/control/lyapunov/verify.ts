// `prove lyapunov(V)`: V and -dV/dt vanish at the origin and are positive elsewhere.
import { gcd } from "../../../backends/rational.ts";
import { MAX_WEIGHT } from "../../check/control/lyapunov.ts";
import { isPositiveDefinite } from "../../check/definite.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import { expandAll } from "../../model/control/expansion.ts";
import type { Expr } from "../../model/expression.ts";
import type { System } from "../../model/system.ts";
import type { Proof, Work } from "../../model/work.ts";
import { positiveMinor } from "../minor.ts";
import { all, byTurns, type Inquiry, sufficient, type Verdict, type Way } from "../verdict.ts";
import { withLevel } from "./level.ts";

/** Weights under which the lowest pure powers of all states balance, if those powers are all even and no term is lower. */
function weightsOf(dynamics: Dynamics, root: Expr): number[] | undefined {
  const { terms, states, domain } = dynamics;
  const expansion = expandAll(terms, domain.variables.length, [root]);
  if (!expansion) return undefined;
  const monomials = expansion.polynomials[0].terms.map(({ exponents }) => states.map((v) => exponents[v]));
  const powers = states.map((_, k) =>
    monomials.reduce((least, e) => (e.every((x, l) => x > 0 === (l === k)) ? Math.min(least, e[k]) : least), Infinity),
  );
  if (powers.includes(Infinity)) return undefined;
  const degree = powers.reduce(
    (multiple, power) => (multiple * power) / Number(gcd(BigInt(multiple), BigInt(power))),
    1,
  );
  const weights = powers.map((power) => degree / power);
  const isLowest = monomials.every((e) => e.reduce((sum, x, k) => sum + x * weights[k], 0) >= degree);
  return isLowest && Math.max(...weights) <= MAX_WEIGHT ? weights : undefined;
}

/** A point of a face may stand for the origin itself, so this way never refutes. */
function blownUp(faces: readonly System[], weights: readonly number[]): Way {
  return function* (inquiry) {
    const proof: Proof[] = [`blowup ${weights.join(" ")}\n`];
    for (const face of faces) {
      const verdict = yield* sufficient(inquiry.excludesExpanded(face, ""), "it is not decided near the origin");
      if (verdict.status !== "proved") return verdict;
      proof.push(verdict.proof);
    }
    return { status: "proved", proof };
  };
}

function* offOrigin(dynamics: Dynamics, root: Expr, rule: string, inquiry: Inquiry): Work<Verdict> {
  const P = dynamics.matrixOf(root);
  if (P && isPositiveDefinite(P)) return { status: "proved", proof: "definite\n" };
  const quantity = dynamics.quantity(root);
  const form = quantity.in("expanded") === undefined ? "nested" : "expanded";
  const directly = positiveMinor(quantity, form, (value) => dynamics.notPositive(value), `${rule} ${form}\n`);
  const weights = weightsOf(dynamics, root);
  const faces = weights && dynamics.blownUp(root, weights);
  if (!faces) return yield* directly(inquiry);
  // Local searches alone find most counterexamples.
  const glance = yield* directly(inquiry.within(0));
  return glance.status === "unknown" ? yield* byTurns([blownUp(faces, weights), directly], inquiry) : glance;
}

function positive(dynamics: Dynamics, root: Expr, rule: "value" | "decay", inquiry: Inquiry): Work<Verdict> {
  const offsets = dynamics.offsets(root).map((system, k) => inquiry.excludes(system, `${rule} origin ${k}\n`));
  return all([...offsets, offOrigin(dynamics, root, rule, inquiry)]);
}

/** Whether V is a strict Lyapunov function, given that it and the rates are defined. */
export function* verifyLyapunov(dynamics: Dynamics, V: Expr, inquiry: Inquiry): Work<Verdict> {
  const { slopes, decay } = dynamics.decay(V);
  function* decreases(): Work<Verdict> {
    const kink = "V has a kink or the edge of a domain in the box, so its derivative is not known there";
    const smooth = yield* sufficient(inquiry.defined(dynamics.domain, slopes), kink);
    return smooth.status === "proved"
      ? yield* all([[smooth.proof], positive(dynamics, decay, "decay", inquiry)])
      : smooth;
  }
  const verdict = yield* all([positive(dynamics, V, "value", inquiry), decreases()]);
  return verdict.status === "proved" ? yield* withLevel(dynamics, V, verdict.proof, inquiry) : verdict;
}
