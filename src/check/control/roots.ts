// The rules for `hurwitz` and `schur`.
import type Fraction from "fraction.js";
import { precise } from "../../../backends/precise.ts";
import { FORMS, type Minor } from "../../model/control/minor.ts";
import { type Family, isBox, type Sign } from "../../model/control/roots.ts";
import { evaluate } from "../../model/evaluate.ts";
import type { Expr } from "../../model/expression.ts";
import type { System } from "../../model/system.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { checkEmpty } from "../tree.ts";
import { pointWitness } from "../witness.ts";

const ROUTH_BITS = 1024;
const MAX_SPLIT = 1n << 128n;

function readSign(line: Line): Sign {
  if (line.takes("-1")) return -1;
  demand(line.word() === "1", "a sign is 1 or -1");
  return 1;
}

/** The minor in the form that the line names next. */
export function readMinor(minor: Minor, line: Line): Expr {
  const form = FORMS.find((name) => line.takes(name));
  const value = form && minor.in(form);
  demand(value !== undefined, "the form is unknown, or too large to multiply out");
  return value;
}

function checkTest(family: Family, members: System, sign: Sign, test: Minor, reader: Reader): void {
  checkEmpty(family.failing(members, sign, test, readMinor(test, reader.next("test"))), reader);
}

function checkTests(family: Family, members: System, d: number, sign: Sign, reader: Reader): void {
  for (const test of family.tests(d)) checkTest(family, members, sign, test, reader);
}

/** Whether the member at `point` is shown to be stable: the first column of its Routh table has this sign throughout. */
export function isStableAt(family: Family, sign: Sign, point: readonly Fraction[]): boolean {
  const A = precise(ROUTH_BITS);
  const values = evaluate(
    A,
    family.terms.nodes,
    family.continuous(family.degree),
    point.map((x) => A.from(x)),
  );
  const falling = values.toReversed().map((value) => A.mul(A.from(sign), value));
  let [upper, lower] = [0, 1].map((parity) => falling.filter((_, j) => j % 2 === parity));
  while (upper.length > 0) {
    if (!A.certainlyLess(A.zero, upper[0])) return false;
    const ratio = lower.length > 0 ? A.div(upper[0], lower[0]) : A.zero;
    [upper, lower] = [lower, upper.slice(1).map((x, j) => A.sub(x, A.mul(ratio, lower[j + 1] ?? A.zero)))];
  }
  return true;
}

/** On a box the roots move continuously. One member is stable, and no root reaches 0, infinity or the rest of the axis. */
function checkSweep(family: Family, box: System, sign: Sign, reader: Reader): void {
  const line = reader.next();
  const [split, point] = [line.rational(), box.variables.map(() => line.rational())];
  demand(isBox(box), "the domain is not a whole box");
  demand(split.gt(0) && split.n + split.d < MAX_SPLIT, "the split is out of range");
  demand(pointWitness(box, point) && isStableAt(family, sign, point), "the point is not shown to be a stable member");
  for (const test of family.tests(family.degree))
    if (test.matrix.length === 1) checkTest(family, box, sign, test, reader);
  for (const system of family.crossings(box, split)) checkEmpty(system, reader);
}

/** Whether the next lines show that `members` is empty. */
function showsNone(members: System, reader: Reader): boolean {
  if (reader.peek() !== "none") return false;
  reader.next();
  checkEmpty(members, reader);
  return true;
}

/** Every member has a degree and a sign of its leading coefficient, or is 0. Each case is ruled out or passes its tests. */
export function checkStable(family: Family, domain: System, reader: Reader): void {
  for (let d = family.degree; ; d--) {
    const system = family.atMost(domain, d);
    if (showsNone(system, reader)) return;
    demand(d >= 0, "the polynomial is not shown never to be 0");
    const line = reader.next();
    if (line.rule === "sign") {
      const sign = readSign(line);
      checkEmpty(family.notLeading(system, d, sign), reader);
      if (reader.peek() === "sweep") checkSweep(family, system, sign, reader);
      else checkTests(family, system, d, sign, reader);
      return;
    }
    if (line.rule !== "cases") throw unknownRule(line);
    for (const sign of [1, -1] as const) {
      const members = family.leading(system, d, sign);
      if (!showsNone(members, reader)) checkTests(family, members, d, sign, reader);
    }
  }
}

/** The system of unstable members that `line` names. */
export function unstableMembers(family: Family, domain: System, line: Line): System {
  if (line.rule === "vanishes") return family.atMost(domain, -1);
  if (line.rule !== "unstable") throw unknownRule(line);
  const [d, sign] = [line.index(family.degree + 1), readSign(line)];
  const test = family.tests(d)[line.index(family.tests(d).length)];
  return family.failing(family.leading(family.atMost(domain, d), d, sign), sign, test, readMinor(test, line));
}
