// The margins of two papers, with both ends proved: Piazzi and Visioli's polynomial, and Schwenk and Tibken's matrix.
import assert from "node:assert/strict";
import { certify } from "./certify.mjs";

const polynomial = certify(
  "The margin of Piazzi and Visioli",
  "enclosed",
  `var p1 in [1.15, 1.65]
   var p2 in [1.3, 1.7]
   var p3 in [0.6, 1]
   margin hurwitz(s^4 + p1^3*p2*s^3 + p1^2*p2^2*p3*s^2 + p1*p2^3*p3^2*s + p3^3, s)`,
);
assert.ok(polynomial.lower > 1.08986395 && polynomial.upper < 1.08986399);

const matrix = certify(
  "The quadratic margin of Schwenk and Tibken",
  "enclosed",
  `var a, b, c, d, e, f, g, h, i in [-1, 1]
   margin quadratically_stable([
     [-2 + 0.6510*a, -2 + 0.9394*b, 0.5691*c],
     [1 + 0.2451*d, 0.4727*e, 0.1457*f],
     [1 + 0.7004*g, 0.4014*h, -2 + 0.3141*i]])`,
);
// The paper prints 0.68743994643239 as exact. The lower end shows that to be too low.
assert.ok(matrix.lower > 0.68743995 && matrix.upper < 0.68743999);
