// A cubic that is within 0.0056 of exp on [-1, 1], and no cubic that is within 0.0055.
import { certify } from "./certify.mjs";

const error = "exp(x) - (0.994579 + 0.995668*x + 0.542973*x^2 + 0.179533*x^3)";

certify("The cubic is within 0.0056 of exp", "proved", `var x in [-1, 1]\nprove abs(${error}) <= 0.0056`);

// By de la Vallee Poussin's theorem, no cubic beats an error that alternates in sign at five points.
for (const [k, x] of [-1, -0.68, 0.05, 0.73, 1].entries()) {
  const claim = k % 2 === 0 ? "> 0.0055" : "< -0.0055";
  certify(`Its error at ${x} is ${claim}`, "proved", `var x in [${x}, ${x}]\nprove ${error} ${claim}`);
}
