// Robinson's sextic is nowhere negative, has ten zeros in the projective plane, and is not a sum of squares.
import { certify } from "./certify.mjs";

certify(
  "Robinson's form is not negative",
  "proved",
  `var x, y, z
   let mixed = x^4*(y^2 + z^2) + y^4*(x^2 + z^2) + z^4*(x^2 + y^2)
   prove x^6 + y^6 + z^6 - mixed + 3*x^2*y^2*z^2 >= 0`,
);
