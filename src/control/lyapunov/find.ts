// `find lyapunov(D)` and `prove quadratically_stable` of `ode` lines: programs propose, and the search verifies.
import type { Dynamics } from "../../model/control/dynamics.ts";
import { determinantByMinors, type Exact } from "../../model/control/expansion.ts";
import { polynomialText, quadraticForm } from "../../model/control/forms.ts";
import { StateMatrix } from "../../model/control/matrix.ts";
import { sectorForm } from "../../model/control/sector.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { Work } from "../../model/work.ts";
import { middle } from "../../search/boxes.ts";
import { QUADRATIC_METHODS, QuadraticStability } from "../quadratic/stability.ts";
import { type Inquiry, sufficient, type Verdict } from "../verdict.ts";
import { rounded } from "./ansatz.ts";
import { withLevel } from "./level.ts";
import { Samples } from "./samples.ts";
import { bySquares } from "./squares.ts";
import { verifyLyapunov } from "./verify.ts";

export const LYAPUNOV_METHODS = ["squares", "samples", ...QUADRATIC_METHODS];

/** The boxes for each question about a proposal. */
const PROPOSAL_BOXES = 20_000;
const SECTOR_BOXES = 1000;
/** A proposal is rounded to each of these in turn, since the shortest that serves is the most useful. */
const TOLERANCES = [1e-2, 1e-4, 1e-7];
const MAX_COUNTEREXAMPLES = 30;

class Finder {
  /** The first function that was neither proved nor refuted. */
  doubt: string | undefined;
  private readonly tried = new Set<string>();

  constructor(
    private readonly dynamics: Dynamics,
    private readonly inquiry: Inquiry,
  ) {}

  private text(p: Exact): string {
    return polynomialText(
      p,
      this.dynamics.states.map((v) => this.dynamics.domain.variables[v].name),
    );
  }

  private *verify(p: Exact): Work<Verdict | undefined> {
    const lyapunov = this.text(p);
    if (this.tried.has(lyapunov)) return undefined;
    this.tried.add(lyapunov);
    const verdict = yield* verifyLyapunov(
      this.dynamics,
      this.dynamics.polynomial(p),
      this.inquiry.within(PROPOSAL_BOXES),
    );
    if (verdict.status === "unknown") this.doubt ??= `${lyapunov} may serve, but ${verdict.reason}`;
    if (verdict.status !== "proved") return verdict;
    const lines = p.terms.map(
      ({ exponents, coefficient }) => `term ${rationalNumeral(coefficient)} ${exponents.join(" ")}\n`,
    );
    return {
      status: "proved",
      proof: [`function ${lines.length}\n`, lines, verdict.proof],
      details: { ...verdict.details, lyapunov },
    };
  }

  /** One quadratic function for all the matrices A in x' = A x. */
  *bySector(method: string | undefined): Work<Verdict | undefined> {
    const { dynamics, inquiry } = this;
    const form = sectorForm(dynamics);
    if (!form) return undefined;
    const matrix = new StateMatrix(dynamics.terms, form.domain.variables.length, form.matrix, determinantByMinors);
    const found = yield* new QuadraticStability(matrix, inquiry.context, method).search(
      form.domain,
      inquiry.within(SECTOR_BOXES),
    );
    if (typeof found === "string" || "status" in found) return undefined;
    const p = quadraticForm(found.P);
    const verdict = yield* withLevel(dynamics, dynamics.polynomial(p), ["sector\n", found.proof], inquiry);
    return verdict.status === "proved"
      ? { ...verdict, details: { ...verdict.details, lyapunov: this.text(p) } }
      : undefined;
  }

  *bySquares(degree: number): Work<Verdict | undefined> {
    const proposal = yield* bySquares(this.dynamics, degree, this.inquiry.context);
    if (!proposal?.coefficients.some((x) => Math.abs(x) > 0)) return undefined;
    for (const tolerance of TOLERANCES) {
      const verdict = yield* this.verify(rounded(proposal, tolerance));
      if (verdict?.status === "proved") return verdict;
    }
    return undefined;
  }

  *bySamples(degree: number): Work<Verdict | undefined> {
    const samples = Samples.upTo(this.dynamics, degree);
    for (let round = 0; samples && round < MAX_COUNTEREXAMPLES; round++) {
      const proposal = yield* samples.propose(this.inquiry.context);
      const verdict =
        proposal && (yield* this.verify(rounded(proposal, proposal.room / Math.sqrt(proposal.monomials.length))));
      if (verdict?.status !== "refuted") return verdict?.status === "proved" ? verdict : undefined;
      samples.add(verdict.witness?.box.map(([lo, hi]) => middle(lo, hi)) ?? []);
    }
    return undefined;
  }
}

/** A proved function of at most this degree, of the lowest that is found. It never refutes. */
export function* findLyapunov(dynamics: Dynamics, degree: number, inquiry: Inquiry, method?: string): Work<Verdict> {
  const defined = yield* sufficient(
    inquiry.defined(dynamics.domain, dynamics.rates),
    "a rate is undefined at a point of the box",
  );
  if (defined.status !== "proved") return defined;
  const finder = new Finder(dynamics, inquiry);
  const attempts: Work<Verdict | undefined>[] = [];
  if (method === undefined || QUADRATIC_METHODS.includes(method)) attempts.push(finder.bySector(method));
  for (let even = 2; even <= degree + 1; even += 2) {
    if ((method ?? "squares") === "squares") attempts.push(finder.bySquares(Math.min(even, degree)));
    if ((method ?? "samples") === "samples") attempts.push(finder.bySamples(Math.min(even, degree)));
  }
  for (const attempt of attempts) {
    const verdict = yield* attempt;
    if (verdict?.status === "proved") return { ...verdict, proof: [defined.proof, verdict.proof] };
    const reason = inquiry.context.stopped();
    if (reason !== undefined) return { status: "unknown", reason };
  }
  const advice = "the origin may be unstable, or need a smaller box or a higher degree";
  return {
    status: "unknown",
    reason: finder.doubt ?? `no Lyapunov function of degree ${degree} or less is found; ${advice}`,
  };
}
