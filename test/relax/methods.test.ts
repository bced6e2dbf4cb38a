import { expect, test } from "vitest";
import { METHOD_NAMES, methodContractors } from "../../src/relax/methods.ts";
import { holds } from "../backends/support.ts";
import { q } from "../bernstein/support.ts";
import { CHECKER, HIMMELBLAU, METHODS, method, replay, run, setUp, sidesOf } from "./support.ts";

function contract(name, source, passes) {
  const { system, box } = setUp(source);
  const contractors = methodContractors(system, method(name));
  const outcome = run(contractors, box, passes);
  return { ...outcome, contractors, checked: replay(system, box, outcome.log) };
}

test.each([
  ["tensor", -1170],
  ["bernstein:relaxation=0", -1170],
  ["bernstein", -911.4697],
  ["bernstein:relaxation=2", -856.416],
])("%s bounds Himmelblau's function as its paper does", (name, bound) => {
  expect(contract(name, HIMMELBLAU).box[4]).toBeCloseTo(bound, 3);
});

test("a raised degree gives a better bound", () => {
  expect(contract("bernstein:relaxation=2,raise=1", HIMMELBLAU).box[4]).toBeGreaterThan(-720);
  expect(contract("rlt:raise=2", HIMMELBLAU).box[4]).toBeGreaterThan(contract("rlt", HIMMELBLAU).box[4] + 100);
});

test.each(["polytope", "polytope:sqrt=true", "mourrain-pavone"])("%s closes in on an irrational root", (name) => {
  const { box, checked } = contract(
    name,
    "var x, y in [0.1, 1]\nsolve\nsubject to\nx^2 + y^2 = 1\ny = sqrt(3)/2*(x + 1/2)",
    6,
  );
  expect(Math.max(box[1] - box[0], box[3] - box[2])).toBeLessThan(1e-12);
  const [x, y] = checked;
  expect(holds(CHECKER, x, q(0.5)) && holds(CHECKER, CHECKER.pown(y, 2), q(0.75))).toBe(true);
  expect(CHECKER.isSubset(y, sidesOf(box)[1])).toBe(true);
});

test("hull pruning gives Patil's example", () => {
  const { box } = contract("hull-pruning", "var x in [1, 2]\nvar y in [0, 2.5]\nsolve\nsubject to\ny = x^2");
  expect([...box.subarray(0, 4)].map((end) => end.toFixed(4))).toEqual(["1.0000", "1.5811", "1.0000", "2.5000"]);
});

test.each(["rlt", "polytope", "bernstein"])("%s uses the constraints together with the objective", (name) => {
  const { box, contractors } = contract(name, "var x, y in [0, 1]\nminimize x + 2*y + x*y\nsubject to\nx + y >= 1");
  expect(box[4]).toBeCloseTo(1, 12);
  expect([...contractors[0].candidate]).toEqual([1, 0]);
});

test.each(METHODS)("%s discards a box that holds no solution", (name) => {
  const { alive, checked } = contract(name, "var x, y in [0, 1]\nsolve\nsubject to\nx*y + x^2 = 3");
  expect([alive, checked]).toEqual([false, undefined]);
});

test.each([
  ["polytope:root=true", HIMMELBLAU, /no parameter "root"; it has sqrt/],
  ["polytope:__proto__=true", HIMMELBLAU, /no parameter/],
  ["polytope:sqrt=1", HIMMELBLAU, /true or false/],
  ["bernstein:relaxation=3", HIMMELBLAU, /from 0 to 2/],
  ["rlt", "var x in [0, 1]\nminimize exp(x)", /objective or claim is not one/],
  ["tensor", "var x in [1, 2]\nsolve\nsubject to\nx = 1\n1/x = 1", /constraint 2 is not one/],
  ["hull-pruning", "var x\nminimize x^2", /"x" has none/],
  ["bernstein", "var a, b, c in [0, 1]\nminimize (a*b*c)^70", /over the limits/],
  ["rlt:raise=30", "var a, b, c, d in [0, 1]\nminimize a*b*c*d", /over the limit of 8388608/],
  ["tensor", "var a in [0, 1]\nminimize a^5000/2", /expansion of the objective or claim is over the limit/],
])("%s is refused with a reason", (name, source, message) => {
  expect(() => methodContractors(setUp(source).system, method(name))).toThrow(message);
});

test("every method is tested, and other names are left to others", () => {
  expect([...new Set(METHODS.map((name) => method(name).name))]).toEqual(METHOD_NAMES);
  expect(methodContractors(setUp(HIMMELBLAU).system, method("constructor"))).toBeUndefined();
});
