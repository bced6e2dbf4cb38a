// `prove lyapunov(V)`: V and -dV/dt vanish at the origin and are positive elsewhere.
import { gcd } from "../../../backends/rational.ts";
import { MAX_WEIGHT } from "../../check/control/lyapunov.ts";
import { isPositiveDefinite } from "../../check/definite.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import { expandAll } from "../../model/control/expansion.ts";
import type { Expr } from "../../model/expression.ts";
import type { Proof, Work } from "../../model/work.ts";
import { positiveMinor } from "../minor.ts";
import { all, type Inquiry, sufficient, type Verdict } from "../verdict.ts";
import { withLevel } from "./level.ts";

/** The boxes for each face of a blow-up, before and after the direct question has had its turn. */
const [FIRST_BOXES, DIRECT_BOXES] = [5000, 5000];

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

function* offOrigin(dynamics: Dynamics, root: Expr, rule: string, inquiry: Inquiry): Work<Verdict> {
  const P = dynamics.matrixOf(root);
  if (P && isPositiveDefinite(P)) return { status: "proved", proof: "definite\n" };
  const weights = weightsOf(dynamics, root);
  const faces = weights && dynamics.blownUp(root, weights);
  const directly = (limited: Inquiry) =>
    positiveMinor(
      dynamics.quantity(root),
      ["expanded", "nested"],
      limited,
      (value) => dynamics.notPositive(value),
      (form) => `${rule} ${form}\n`,
    );
  if (!faces) return yield* directly(inquiry);
  function* blownUp(limited: Inquiry): Work<Verdict> {
    const proof: Proof[] = [`blowup ${weights?.join(" ")}\n`];
    for (const face of faces ?? []) {
      const verdict = yield* limited.excludes(face, "");
      if (verdict.status !== "proved") return verdict;
      proof.push(verdict.proof);
    }
    return { status: "proved", proof };
  }
  const first = yield* blownUp(inquiry.within(FIRST_BOXES));
  if (first.status === "proved") return first;
  // A point of a face may stand for the origin itself, so only the direct question refutes.
  if (first.status === "refuted" || inquiry.maxBoxes <= FIRST_BOXES) return yield* directly(inquiry);
  const direct = yield* directly(inquiry.within(DIRECT_BOXES));
  if (direct.status !== "unknown") return direct;
  const last = yield* blownUp(inquiry);
  return last.status === "proved" ? last : yield* directly(inquiry);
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
