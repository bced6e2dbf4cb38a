// The harmonic, geometric, arithmetic and quadratic means of three positive numbers come in that order.
import { certify } from "./certify.mjs";

const means = [
  ["harmonic", "3/(1/x + 1/y + 1/z)"],
  ["geometric", "cbrt(x*y*z)"],
  ["arithmetic", "(x + y + z)/3"],
  ["quadratic", "sqrt((x^2 + y^2 + z^2)/3)"],
];

for (let k = 1; k < means.length; k++) {
  const [[lesser, left], [greater, right]] = [means[k - 1], means[k]];
  certify(
    `The ${lesser} mean is at most the ${greater} mean`,
    "proved",
    `var x, y, z
     prove ${left} <= ${right}
     subject to
       x > 0
       y > 0
       z > 0`,
  );
}
