// The Chebyshev polynomial of degree 10 stays within [-1, 1] there. It touches at 11 points, eight of them irrational.
import { certify } from "./certify.mjs";

certify(
  "|T_10| <= 1",
  "proved",
  `var x in [-1, 1]
   prove abs(512*x^10 - 1280*x^8 + 1120*x^6 - 400*x^4 + 50*x^2 - 1) <= 1`,
);
