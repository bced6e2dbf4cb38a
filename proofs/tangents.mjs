// exp and log lie on one side of their tangents, on the whole of their domains.
import { certify } from "./certify.mjs";

certify("exp(x) >= 1 + x", "proved", "var x\nprove exp(x) >= 1 + x");
certify("log(x) <= x - 1", "proved", "var x\nprove log(x) <= x - 1\nsubject to\n  x > 0");
