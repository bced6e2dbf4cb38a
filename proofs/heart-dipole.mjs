// The least value of the heart dipole polynomial on its usual box, a benchmark of Bernstein methods, is -1.7434485...
import assert from "node:assert/strict";
import { certify } from "./certify.mjs";

const { lower, upper } = certify(
  "The minimum of the heart dipole polynomial",
  "optimal",
  `var x1 in [-0.1, 0.4]
   var x2 in [0.4, 1]
   var x3 in [-0.7, -0.4]
   var x4 in [-0.7, 0.4]
   var x5 in [0.1, 0.2]
   var x6 in [-0.1, 0.2]
   var x7 in [-0.3, 1.1]
   var x8 in [-1.1, -0.3]
   minimize -x1*x6^3 + 3*x1*x6*x7^2 - x3*x7^3 + 3*x3*x7*x6^2 - x2*x5^3 + 3*x2*x5*x8^2 - x4*x8^3 +
     3*x4*x8*x5^2 - 0.9563453`,
);
assert(-1.7434487 < lower && upper < -1.7434485);
