import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../src/check/index.ts";
import { parseSmtlib } from "../../src/formats/smtlib/parse.ts";
import { certificateOf } from "../../src/model/fingerprint.ts";
import { proofText } from "../../src/model/work.ts";
import { asserting, solved } from "../sat/support.ts";

const fixture = (name) => readFileSync(new URL(`fixtures/v1/satisfy-${name}`, import.meta.url), "utf8");

function verdict(problem, body) {
  const result = check(problem, proofText(certificateOf(problem, `satisfy\n${body}`)));
  return result.status === "valid" ? result.proves : result.reason;
}

test.each([
  ["linear", "unsat"],
  ["cases", "unsat"],
  ["division", "unsat"],
  ["functions", "unsat"],
  ["model", "sat"],
])("the stored certificate %s is still read", (name, proves) => {
  expect(check(parseSmtlib(fixture(`${name}.smt2`)), fixture(`${name}.cert`))).toMatchObject({ proves });
});

// With p as node 1, the atoms of two plain assertions are nodes 2 and 3.
const BOUNDS = ["(<= x 0)", "(<= 1 x)"];
const CLOSED = ["(<= x 0)", "(<= 0 x)"];
const EQUATION = ["(<= x (* y y))", "(<= (* y y) x)"];
const THEN_EMPTY = "clause by 3 0 1 4\n";

test.each([
  [BOUNDS, `sum 2 1 3 1\n${THEN_EMPTY}`, "unsat"],
  [BOUNDS, `case\ngiven 2 3\nempty\n${THEN_EMPTY}`, "unsat"],
  [BOUNDS, `sum 2 1 3 2\n${THEN_EMPTY}`, "do not cancel"],
  [CLOSED, `sum 2 1 3 1\n${THEN_EMPTY}`, "no contradiction"],
  [["(<= x 1)", "(<= x 0)"], `sum 2 -1 3 1\n${THEN_EMPTY}`, "not positive"],
  [CLOSED, "sum 2 1 3 1 -2 0\n", "not positive"],
  [CLOSED, "sum\n", "no contradiction"],
  [BOUNDS, "sum 1 1\n", "an atom is expected"],
  [BOUNDS, "sum 5 1\n", "a node of the formula"],
  [BOUNDS, "sum 2 1 3 1\n", 'no rule "end"'],
  [CLOSED, "clause by 3 0 1\n", "no conflict"],
  [CLOSED, "clause by 2 3\n", "more than one literal"],
  [CLOSED, "clause by 4\n", "below 4"],
  [CLOSED, `case\ngiven 2 3\nempty\n${THEN_EMPTY}`, "not shown to be empty"],
  [CLOSED, `case\ngiven 2 3\nopen\n${THEN_EMPTY}`, "still open"],
  [CLOSED, "model\ncase\ngiven 2 3\npoint 0\n", "sat"],
  [CLOSED, "model\ncase\ngiven 2\npoint 0\n", "do not make the formula true"],
  [BOUNDS, "model\ncase\ngiven 2\npoint 0\ncase\ngiven 3\npoint 1\n", "share a variable"],
  [BOUNDS, "model 2 3\n", "a Boolean variable"],
  [["(<= x 0)", "(< 0 x)"], "model\ncase\ngiven 2 -2\npoint 0\n", "not shown to be feasible"],
  [["p"], "model\n", "do not make the formula true"],
  [["(not (<= x 0))"], "model\n", "do not make the formula true"],
  [EQUATION, "model\ncase\ndefine 0 2 3\ngiven\npoint 0\n", "sat"],
  [EQUATION, "model\ncase\ndefine 1 2 3\ngiven\npoint 0\n", "a definition"],
  [EQUATION, "model\ncase\ndefine 0 2 -3\ngiven\npoint 0\n", "a definition"],
  [EQUATION, "model\ncase\ndefine 0 2 2\ngiven\npoint 0\n", "a definition"],
  [BOUNDS, "model\ncase\ndefine 0 2 3\ngiven\npoint\n", "a definition"],
  [["(= x (+ (* x x) 1))"], "model\ncase\ndefine 0 2 3\ngiven\npoint\n", "a definition"],
  [["(= x 0)", "(= x 1)"], "model\ncase\ndefine 0 2 3\ndefine 0 5 6\ngiven\npoint\n", "a definition"],
  [["(= x y)", "(= y (+ x 1))"], "model\ncase\ndefine 0 2 3\ndefine 1 5 6\ngiven\npoint\n", "a definition"],
])("%j with %j: %s", (formulas, body, outcome) => {
  const found = verdict(parseSmtlib(asserting(...formulas)), body);
  if (outcome.endsWith("sat")) expect(found).toBe(outcome);
  else expect(found).toContain(outcome);
});

test.each([
  [["(< x y z)", "(<= z x)"], "(< ", "(<= "],
  [["(< (+ (* x x) (* y y)) 1)", "(or (> (* x y) 0.6) (< (* x y) (- 0.6)))"], "0.6)))", "0.4)))"],
  [["(= y (* x x))", "(< y (- 1))"], "(- 1)", "1"],
  [["(> (* x y) 1)", "(< (+ (* x x) (* y y)) 3)"], " 3)", " 1)"],
])("a proof about %j does not carry over to a formula with the other answer", (formulas, from, to) => {
  const script = asserting(...formulas);
  const { certificate, status } = solved(script);
  const other = solved(script.replace(from, to));
  expect([status, other.status].sort()).toEqual(["sat", "unsat"]);
  expect(verdict(other.problem, certificate.replace(/^.*?satisfy\n|end\n$/gs, ""))).toMatch(/^line /);
});

test("a formula whose atoms are not defined everywhere is refused, since their negations mean less", () => {
  const problem = parseSmtlib(asserting("(<= (exp x) 1)"));
  const partial = {
    ...problem,
    nodes: problem.nodes.map((node) => (node.op === "exp" ? { ...node, op: "log" } : node)),
  };
  expect(verdict(partial, "model\ncase\ngiven 2\npoint 1\n")).toContain("as parse gives it");
});
