// One question for each solver, asked of the installed library in Node and in the browser alike.
import { parse, run, toJson } from "surebound";
import * as algebra from "surebound/algebra";
import * as backends from "surebound/backends";
import * as bernstein from "surebound/bernstein";
import { check } from "surebound/check";
import * as control from "surebound/control";
import * as equations from "surebound/equations";
import * as lp from "surebound/lp";

const PROBLEMS = {
  minimum: "var x, y in [-5, 5]\nminimize (x^2 + y - 11)^2 + (x + y^2 - 7)^2 + 1/4",
  constrained: "var x, y in [-2, 2]\nmaximize x + y\nsubject to\n x^2 + y^2 <= 1/2",
  elementary: "var x in [-1, 4]\nrange 2*sin(x) + 1\nsubject to\n x >= 0\n x <= 3",
  proof: "var x, y in [-2, 2]\nprove x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0",
  counterexample: "var x in [0, 1]\nprove (3*x - 1)^2 > 0",
  system: "var x, y in [-9, 9]\nsolve\nsubject to\n x^2 + y^2 = 25\n x*y = 12",
  linear: "var x, y in [0, inf]\nmaximize x + y\nsubject to\n 3*x + y <= 2\n x + 3*y <= 3",
  margin: "var k in [3, 5]\nmargin hurwitz(s^3 + 2*s^2 + 3*s + k, s)",
  formula: "(declare-const x Real)(assert (or (< (* x x) 0) (> (- (* x x)) 1)))(check-sat)",
  equation: "var x in [0, 1]\nunknown y(x)\nsolve\nsubject to\n y'(x) = -y(x)^2\n y(0) = 1",
};

export function answers() {
  const answer = ([name, text]) => {
    const problem = parse(text);
    const result = run(problem, name === "equation" ? { at: [{ x: 1 }] } : { certificate: true });
    const { stats: _, ...json } = toJson(result);
    return [name, { ...json, ...(result.certificate && { proves: check(problem, result.certificate).proves }) }];
  };
  return Object.fromEntries(Object.entries(PROBLEMS).map(answer));
}

export function exported() {
  return [algebra, backends, bernstein, control, equations, lp].flatMap(Object.keys).sort();
}
