// Schur's inequality. Equality holds where x = y = z, and where two are equal and the third is 0.
import { certify } from "./certify.mjs";

for (const r of [1, 2, 3]) {
  certify(
    `Schur's inequality with exponent ${r}`,
    "proved",
    `var x, y, z in [0, inf]
     prove x^${r}*(x - y)*(x - z) + y^${r}*(y - x)*(y - z) + z^${r}*(z - x)*(z - y) >= 0`,
  );
}
