import { expect, test } from "vitest";
import { tensorContractor } from "../../src/relax/tensor.ts";
import { atMost, q } from "../bernstein/support.ts";
import { CHECKER, HIMMELBLAU, replay, setUp } from "./support.ts";

function tensor(source, cutoff, maxCoefficients = 1000) {
  const { system, box } = setUp(source, cutoff);
  return { system, box, contractor: tensorContractor(system, { maxCoefficients }) };
}

test("closes a whole problem by halving once the cutoff is below the minimum", () => {
  const { system, box, contractor } = tensor(HIMMELBLAU, -1e-8);
  const log = [];
  expect(contractor.contract(box.slice(), log)).toBe(false);
  expect([log.length, contractor.halvings < 300, replay(system, box, log)]).toEqual([1, true, undefined]);
});

test("offers a point below a cutoff that is too high", () => {
  const { box, contractor } = tensor(HIMMELBLAU, 1e-3);
  expect(contractor.contract(box)).toBe(true);
  const [x, y] = contractor.candidate;
  expect((x ** 2 + y - 11) ** 2 + (x + y ** 2 - 7) ** 2).toBeLessThan(1e-3);
});

test("prunes by the convex hull of the control points", () => {
  const { box, contractor } = tensor("var x in [0, 1]\nsolve\nsubject to\n4*x^2 + x = 3");
  contractor.contract(box);
  expect([box[0].toFixed(12), box[1].toFixed(12)]).toEqual([(3 / 5).toFixed(12), (7 / 9).toFixed(12)]);
});

test("says when rounding errors hide a polynomial, which the checker's exact rule sees through", () => {
  const factors = Array.from({ length: 20 }, (_, k) => `(x - ${k + 1})`).join("*");
  const { system, box, contractor } = tensor(`var x in [14.999, 15.0005]\nsolve\nsubject to\n${factors} = 0`);
  expect([contractor.contract(box), contractor.noisy]).toEqual([true, true]);
  const { lo, hi } = CHECKER.ends(replay(system, box, Array(3).fill("bernstein 0"))[0]);
  expect([atMost(lo, q(15)), atMost(q(15), hi), atMost(hi.sub(lo), q(1e-20))]).toEqual([true, true, true]);
  box.set([0.5, 1.5]);
  expect([contractor.contract(box), contractor.noisy]).toEqual([true, false]);
});

test("leaves alone what is unbounded, too large, not polynomial, or better left to propagation", () => {
  const { box, contractor } = tensor("var x in [1, inf]\nminimize x^2 - x", -5);
  expect([contractor.contract(box), ...box]).toEqual([true, 1, Infinity, -Infinity, -5]);
  expect(tensor(HIMMELBLAU, 0, 24).contractor).toBeUndefined();
  expect(tensor("var x in [0, 1]\nminimize x*sin(x)").contractor).toBeUndefined();
  expect(tensor("var x, y in [0, 1]\nminimize 2*x^2 + 2*y").contractor).toBeUndefined();
});

test("rounding errors lose neither a root on the boundary nor a minimum at the cutoff", () => {
  for (let k = 1; k <= 40; k++) {
    const root = tensor(`var x in [${k}/8, ${k}/8 + 1/64]\nsolve\nsubject to\n(x - ${k}/8)*(x + 1/3)*(x + 0.7) = 0`);
    expect([root.contractor.contract(root.box), root.box[0]]).toEqual([true, k / 8]);
    const minimum = tensor(`var x in [0, 8]\nminimize (x - ${k}/8)^2*(x + 1/3)`, 0);
    expect([minimum.contractor.contract(minimum.box), minimum.box[0] <= k / 8, k / 8 <= minimum.box[1]]).not.toContain(
      false,
    );
  }
});
