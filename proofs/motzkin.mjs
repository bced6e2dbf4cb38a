// Motzkin's polynomial is nowhere negative, although it is not a sum of squares. It is 0 where |x| = |y| = 1.
import assert from "node:assert/strict";
import { certify } from "./certify.mjs";

const motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1";

certify("Motzkin's polynomial is not negative on the plane", "proved", `var x, y\nprove ${motzkin} >= 0`);

const { exactPoint } = certify("It is not positive", "refuted", `var x, y in [-2, 2]\nprove ${motzkin} > 0`);
assert(exactPoint.x.abs().equals(1) && exactPoint.y.abs().equals(1));
