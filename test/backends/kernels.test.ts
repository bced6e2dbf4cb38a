// The error of a ball is far below an ulp, so a bound that is too small would seldom show in a rounded result.
// Here each ball is held against the true value itself.
import fc from "fast-check";
import { expect, test } from "vitest";
import * as B from "../../backends/interval/ball.ts";
import { angleOf, cosBall, expBall, logBall, sinBall } from "../../backends/interval/kernels.ts";
import { precise } from "../../backends/precise.ts";
import { doubles } from "./support.ts";

const P = precise(200);
const centre = ({ head, tail }) => P.add(P.from(head), P.from(tail));
const holds = (ball, truth) => P.certainlyLessOrEqual(P.abs(P.sub(truth, centre(ball))), P.from(ball.error));

const fractions = fc.noBias(fc.tuple(fc.integer(), fc.nat())).map(([high, low]) => (high + low / 2 ** 31) / 2 ** 31);
/** Exact balls of sizes up to `limit`, with tails of every size. */
const balls = (limit) => fc.tuple(fractions, fractions).map(([x, t]) => B.ball(limit * x, limit * x * t * 2 ** -53, 0));
const check = (...args) => fc.assert(fc.property(...args), { numRuns: 500 });

test("operations on balls hold the result for the edges of their arguments", () => {
  const errors = fc.constantFrom(0, 1e-33, -1e-20, 1e-9);
  check(balls(1e3), balls(1), errors, errors, (a, b, first, second) => {
    fc.pre(a.head > 1e-3 && Math.abs(b.head) > 1e-3);
    const [x, y] = [P.add(centre(a), P.from(first)), P.add(centre(b), P.from(second))];
    const [u, v] = [B.widen(a, Math.abs(first)), B.widen(b, Math.abs(second))];
    return [B.add, B.sub, B.mul, B.div, B.sqrt].every((op) => holds(op(u, v), P[op.name](x, y)));
  });
});

test("exp", () => {
  check(fc.oneof(balls(1), balls(1399)), (x) => {
    const { value, exponent } = expBall(x.head, x.tail, 0);
    return holds(value, P.mul(P.exp(centre(x)), P.dyadic(1n, -exponent)));
  });
});

test("log, to the 66 bits that pow needs", () => {
  const positive = fc.oneof(
    doubles.map(Math.abs),
    fractions.map((t) => 1 + t / 64),
  );
  check(positive, (x) => {
    fc.pre(x !== 0 && x !== 1);
    const value = logBall(x);
    return holds(value, P.log(P.from(x))) && value.error < 2 ** -66 * Math.abs(value.head);
  });
});

test("sin, cos and sinh", () => {
  check(balls(0.8), (r) => {
    expect(holds(sinBall(r), P.sin(centre(r)))).toBe(true);
    expect(holds(cosBall(r), P.cos(centre(r)))).toBe(true);
    expect(holds(sinBall(B.exact(r.head), 1), P.sinh(P.from(r.head)))).toBe(true);
  });
});

test("the reduction of angles", () => {
  const wide = precise(1400);
  // The last example is the double that lies closest to a multiple of pi / 2.
  fc.assert(
    fc.property(doubles, (x) => {
      const { turns, rest } = angleOf(x);
      const angle = wide.sub(wide.from(x), wide.mul(wide.from(turns / 2), wide.pi));
      if (Math.abs(x) < 0.78) return turns === 0 && rest.head === x;
      return (
        Math.abs(rest.head) < 0.8 &&
        wide.certainlyLess(wide.zero, wide.cos(angle)) &&
        holds(rest, P.asin(wide.sin(angle)))
      );
    }),
    { numRuns: 200, examples: [[1e22], [1e308], [6381956970095103 * 2 ** 797]] },
  );
});
