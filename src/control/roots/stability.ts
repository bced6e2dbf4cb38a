// `prove hurwitz` and `prove schur`: sign conditions for the search, or a sweep of the imaginary axis.
import { float } from "../../../backends/float.ts";
import { rational } from "../../../backends/rational.ts";
import { isStableAt } from "../../check/control/roots.ts";
import { pointWitness } from "../../check/witness.ts";
import type { Form } from "../../model/control/minor.ts";
import { type Family, isBox, type Sign } from "../../model/control/roots.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Expr } from "../../model/expression.ts";
import { rationalNumeral } from "../../model/numerals.ts";
import type { System } from "../../model/system.ts";
import type { Proof, Work } from "../../model/work.ts";
import { powerOfTwo } from "../../positivity/numbers.ts";
import { middle } from "../../search/boxes.ts";
import { extentsOf } from "../../search/encode.ts";
import { positiveMinor } from "../minor.ts";
import { all, byTurns, type Inquiry, type Verdict } from "../verdict.ts";

/** The boxes for a question that can only shorten the proof. */
const SHORTCUT_BOXES = 10_000;
/** With more variables, a determinant has many terms and a high degree, and the sweep is tried first. */
const FEW_VARIABLES = 3;
/** Up to this degree the determinants are small whatever the variables. */
const LOW_DEGREE = 3;
/** From this one on, in that many variables, they are worth multiplying out only for a proof. */
const GLANCE_DEGREE = 6;
/** Beyond this one they are large whatever the variables. */
const HIGH_DEGREE = 14;

const centreOf = (system: System): number[] => extentsOf(system).map(({ outer }) => middle(outer.lo, outer.hi));

/** The sign of coefficient `d` at the centre of the box, as a guess. */
export function likelySign(family: Family, system: System, d: number): Sign {
  return evaluate(float, family.terms.nodes, [family.coefficients[d]], centreOf(system))[0] < 0 ? -1 : 1;
}

/** `system`, with `point` as the guess that local searches start from. */
export function startingAt({ terms }: Family, system: System, point: readonly number[] | undefined): System {
  if (!point?.every(Number.isFinite)) return system;
  return {
    ...system,
    variables: system.variables.map((variable, i) => ({ ...variable, guess: terms.constant(point[i]) })),
  };
}

/** Members of one degree whose leading coefficient has one sign. */
class Members {
  private readonly isMany: boolean;

  constructor(
    private readonly family: Family,
    private system: System,
    private readonly d: number,
    private readonly sign: Sign,
  ) {
    this.isMany = system.variables.length > FEW_VARIABLES && d > LOW_DEGREE;
  }

  /** Test `k`, in each of `forms`. */
  private test(k: number, forms: readonly Form[], inquiry: Inquiry): Work<Verdict> {
    const { family, system, d, sign } = this;
    const test = family.tests(d)[k];
    const ways = forms.map((form) => {
      const way = positiveMinor(
        test,
        form,
        (value) => family.failing(system, sign, test, value),
        `unstable ${d} ${sign} ${k} ${form}\n`,
      );
      return function* (limited: Inquiry): Work<Verdict> {
        const verdict = yield* way(limited);
        if (verdict.status !== "refuted") return verdict;
        // Beyond this domain, a point that fails the test is unstable only if it has the sign too.
        return {
          ...verdict,
          system: family.failing(family.leading(system, d, sign), sign, test, test.in(form) as Expr),
        };
      };
    });
    return byTurns(ways, inquiry);
  }

  private formsOf(k: number, { maxBoxes }: Inquiry): Form[] {
    const { family, d, isMany } = this;
    if (maxBoxes === 0) return ["nested"];
    const isEntry = family.tests(d)[k].matrix.length === 1;
    if (isEntry ? family.kind === "schur" : !isMany) return ["expanded", "nested"];
    return maxBoxes <= SHORTCUT_BOXES && !isEntry ? ["nested"] : ["nested", "expanded"];
  }

  private byTests(inquiry: Inquiry): Work<Verdict> {
    return all(this.family.tests(this.d).map((_, k) => this.test(k, this.formsOf(k, inquiry), inquiry)));
  }

  /** The equations of a root on the axis have a far lower degree than the determinants. A crossing only guides the tests. */
  private *bySweep(inquiry: Inquiry): Work<Verdict> {
    const { family, system, d } = this;
    const centre = centreOf(system);
    const point = extentsOf(system).map(({ fixed, exactLo }, i) => (fixed && exactLo) || rational.from(centre[i]));
    if (!pointWitness(system, point) || !isStableAt(family, this.sign, point)) {
      return { status: "unknown", reason: "the centre is not shown to be stable" };
    }
    const b = evaluate(float, family.terms.nodes, family.continuous(d), centre);
    const split = powerOfTwo(
      Math.max(-100, Math.min(100, Math.round((2 * Math.log2(Math.abs(b[0] / b[d]))) / d) || 0)),
    );
    const tests = family
      .tests(d)
      .flatMap(({ matrix }, k) => (matrix.length === 1 ? [this.test(k, this.formsOf(k, inquiry), inquiry)] : []));
    const start = yield* all([`sweep ${[split, ...point].map(rationalNumeral).join(" ")}\n`, ...tests]);
    if (start.status !== "proved") return start;
    const proof: Proof[] = [start.proof];
    for (const crossings of family.crossings(system, split)) {
      const verdict = yield* inquiry.bySubdivision().excludes(crossings, "");
      if (verdict.status === "unknown") return verdict;
      if (verdict.status === "proved") proof.push(verdict.proof);
      else {
        this.system = startingAt(
          family,
          system,
          verdict.witness?.box.map(([lo, hi]) => middle(lo, hi)),
        );
        const near = yield* this.byTests(inquiry.within(0));
        return near.status === "refuted" ? near : { status: "unknown", reason: "a root reaches the boundary" };
      }
    }
    return { status: "proved", proof };
  }

  *areStable(inquiry: Inquiry): Work<Verdict> {
    const ways = [(limited: Inquiry) => this.byTests(limited), (limited: Inquiry) => this.bySweep(limited)];
    if (!isBox(this.system) || this.d <= LOW_DEGREE) return yield* this.byTests(inquiry);
    if (this.d > HIGH_DEGREE) return yield* byTurns(ways.toReversed(), inquiry);
    const isLong = this.d >= GLANCE_DEGREE && this.system.variables.length >= FEW_VARIABLES;
    if (!this.isMany && !isLong) return yield* byTurns(ways, inquiry);
    // Local searches alone find most unstable members, with nothing multiplied out.
    const glance = yield* this.byTests(inquiry.within(0));
    return glance.status === "unknown" ? yield* byTurns(this.isMany ? ways.toReversed() : ways, inquiry) : glance;
  }
}

/** Whether the members of degree `d` or less are stable. */
export function* membersAreStable(family: Family, domain: System, inquiry: Inquiry, d = family.degree): Work<Verdict> {
  const system = family.atMost(domain, d);
  if (d < 0) return yield* all(["none\n", inquiry.excludes(system, "vanishes\n")]);
  function* unlessEmpty(members: System, otherwise: Work<Verdict>): Work<Verdict> {
    const decision = yield* inquiry.within(SHORTCUT_BOXES).decide(members);
    return decision.status === "empty"
      ? { status: "proved", proof: ["none\n", decision.proof ?? ""] }
      : yield* otherwise;
  }
  function* byLeadingSign(): Work<Verdict> {
    const sign = likelySign(family, system, d);
    const other = yield* inquiry.within(SHORTCUT_BOXES).decide(family.notLeading(system, d, sign));
    if (other.status === "empty") {
      return yield* all([
        [`sign ${sign}\n`, other.proof ?? ""],
        new Members(family, system, d, sign).areStable(inquiry),
      ]);
    }
    const cases = ([1, -1] as const).map((each) => {
      const members = family.leading(system, d, each);
      return unlessEmpty(members, new Members(family, members, d, each).areStable(inquiry));
    });
    return yield* all(["cases\n", ...cases, membersAreStable(family, domain, inquiry, d - 1)]);
  }
  return yield* d === family.degree ? byLeadingSign() : unlessEmpty(system, byLeadingSign());
}
