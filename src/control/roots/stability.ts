// `prove hurwitz` and `prove schur`: one question to the search for each sign condition.
import { float } from "../../../backends/float.ts";
import type { Form, Minor } from "../../model/control/minor.ts";
import type { Family, Sign } from "../../model/control/roots.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Expr } from "../../model/expression.ts";
import type { System } from "../../model/system.ts";
import type { Work } from "../../model/work.ts";
import { middle } from "../../search/boxes.ts";
import { extentsOf } from "../../search/encode.ts";
import { positiveMinor } from "../minor.ts";
import { all, type Inquiry, type Verdict } from "../verdict.ts";

/** The boxes for a question that can only shorten the proof. */
const SHORTCUT_BOXES = 10_000;
/** With more variables, multiplying out makes many terms and little cancels. */
const MAX_EXPANDED_VARIABLES = 5;

function formsOf(test: Minor, system: System, isSchur: boolean): Form[] {
  const isPlain = test.matrix.length === 1 ? !isSchur : system.variables.length > MAX_EXPANDED_VARIABLES;
  return isPlain ? ["nested", "expanded"] : ["expanded", "nested"];
}

/** Test `k` on `system`, whose members have degree `d` and a leading coefficient of this sign. */
function* settle(family: Family, inquiry: Inquiry, system: System, d: number, sign: Sign, k: number): Work<Verdict> {
  const test = family.tests(d)[k];
  const forms = formsOf(test, system, family.kind === "schur");
  const failing = (value: Expr): System => family.failing(system, sign, test, value);
  const verdict = yield* positiveMinor(test, forms, inquiry, failing, (form) => `unstable ${d} ${sign} ${k} ${form}\n`);
  if (verdict.status !== "refuted") return verdict;
  // Beyond this domain, a point that fails the test is unstable only if it has the sign too.
  return { ...verdict, system: family.failing(family.leading(system, d, sign), sign, test, verdict.value as Expr) };
}

/** The sign of coefficient `d` at the centre of the box, as a guess. */
export function likelySign(family: Family, system: System, d: number): Sign {
  const centre = extentsOf(system).map(({ outer }) => middle(outer.lo, outer.hi));
  return evaluate(float, family.terms.nodes, [family.coefficients[d]], centre)[0] < 0 ? -1 : 1;
}

/** Whether the members of degree `d` or less are stable. */
export function* membersAreStable(family: Family, domain: System, inquiry: Inquiry, d = family.degree): Work<Verdict> {
  const system = family.atMost(domain, d);
  if (d < 0) return yield* all(["none\n", inquiry.excludes(system, "vanishes\n")]);
  const tests = (members: System, sign: Sign) =>
    family.tests(d).map((_, k) => settle(family, inquiry, members, d, sign, k));
  function* unlessEmpty(members: System, otherwise: () => Work<Verdict>): Work<Verdict> {
    const decision = yield* inquiry.within(SHORTCUT_BOXES).decide(members);
    return yield* decision.status === "empty" ? all([["none\n", decision.proof ?? ""]]) : otherwise();
  }
  function* byLeadingSign(): Work<Verdict> {
    const sign = likelySign(family, system, d);
    const other = yield* inquiry.within(SHORTCUT_BOXES).decide(family.notLeading(system, d, sign));
    if (other.status === "empty") return yield* all([[`sign ${sign}\n`, other.proof ?? ""], ...tests(system, sign)]);
    const cases = ([1, -1] as const).map((each) => {
      const members = family.leading(system, d, each);
      return unlessEmpty(members, () => all(tests(members, each)));
    });
    return yield* all(["cases\n", ...cases, membersAreStable(family, domain, inquiry, d - 1)]);
  }
  return yield* d === family.degree ? byLeadingSign() : unlessEmpty(system, byLeadingSign);
}
