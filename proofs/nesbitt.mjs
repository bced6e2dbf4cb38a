// Nesbitt's inequality, with equality where a = b = c.
import { certify } from "./certify.mjs";

certify(
  "Nesbitt's inequality",
  "proved",
  `var a, b, c
   prove a/(b + c) + b/(c + a) + c/(a + b) >= 3/2
   subject to
     a > 0
     b > 0
     c > 0`,
);
