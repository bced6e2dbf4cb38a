// Jordan's inequality. It reaches equality at 0 and at pi/2, an irrational end of its domain.
import { certify } from "./certify.mjs";

certify("Jordan's lower bound on the sine", "proved", "var x in [0, pi/2]\nprove sin(x) >= 2*x/pi");
certify("Jordan's upper bound on the sine", "proved", "var x in [0, pi/2]\nprove sin(x) <= x");
