// The Daimler-Benz city bus under automatic steering is stable for every mass m and speed v in its range.
// The plant and the controller are equations (29) and (30) of Husek's paper on robust stability.
import assert from "node:assert/strict";
import { certify } from "./certify.mjs";

const bus = (gain) => `
var m in [9950, 32000]
var v in [1, 20]
prove hurwitz(
  ${gain}*(6.076e5*m*v^2*s^2 + 3.886e11*v*s + 4.803e10*v^2)*(2.348e3*s^2 + 1.094e4*s + 9.375e3) +
  s^3*(m^2*v^2*s^2 + 1.075e6*m*v*s + 1.663e4*m*v^2 + 2.690e11)*(s^3 + 50*s^2 + 1.25e3*s + 1.563e4), s)`;

certify("The city bus", "proved", bus(1));
const { point } = certify("The city bus with 1.9 times the gain", "refuted", bus(1.9));
assert.ok(point.m[1] < 20_000 && point.v[0] > 10, "it is a light, fast bus that oscillates");
