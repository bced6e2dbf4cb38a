// The rules for Lyapunov functions of `ode` lines.
import type Fraction from "fraction.js";
import { rational } from "../../../backends/rational.ts";
import type { Dynamics } from "../../model/control/dynamics.ts";
import { determinantByMinors, type Exact } from "../../model/control/expansion.ts";
import { polynomialText, quadraticForm } from "../../model/control/forms.ts";
import { StateMatrix } from "../../model/control/matrix.ts";
import { sectorForm } from "../../model/control/sector.ts";
import { type Square, squareOf } from "../../model/control/terms.ts";
import type { Expr } from "../../model/expression.ts";
import { polynomialOf, termDegree } from "../../model/polynomial.ts";
import type { Details } from "../../model/result.ts";
import type { System } from "../../model/system.ts";
import { isPositiveDefinite, isPositiveSemidefinite } from "../definite.ts";
import { demand, type Line, type Reader, unknownRule } from "../reader.ts";
import { checkEmpty } from "../tree.ts";
import { checkDefined } from "./property.ts";
import { checkCommon } from "./quadratic.ts";
import { readMinor } from "./roots.ts";

export const MAX_WEIGHT = 24;
const MAX_TERMS = 10_000;

/** `root` is 0 at the origin and positive elsewhere. */
function checkPositive(dynamics: Dynamics, root: Expr, reader: Reader): void {
  for (const system of dynamics.offsets(root)) checkEmpty(system, reader);
  const line = reader.next();
  if (line.rule === "definite") {
    const P = dynamics.matrixOf(root);
    demand(P && isPositiveDefinite(P), "this is no positive definite quadratic form");
  } else if (line.rule === "blowup") {
    const weights = dynamics.states.map(() => line.index(MAX_WEIGHT + 1));
    const faces = weights.includes(0) ? undefined : dynamics.blownUp(root, weights);
    demand(faces, "a weight is 0, or the function is too large to multiply out");
    for (const face of faces) checkEmpty(face, reader);
  } else if (line.rule === "test") checkEmpty(dynamics.notPositive(readMinor(dynamics.quantity(root), line)), reader);
  else throw unknownRule(line);
}

/** Whether x^T P x >= level wherever a state is at one of its bounds b: it is if P - (level/b^2) e e^T is semidefinite. */
export function ellipsoidFits(dynamics: Dynamics, P: Square<Fraction>, level: Fraction | undefined): boolean {
  return dynamics.states.every((v, k) => {
    const { lower, upper } = dynamics.domain.variables[v];
    return [dynamics.reach(lower, -1), dynamics.reach(upper, 1)].every((b) => {
      if (!b || !level || b.n === 0n) return !b;
      return isPositiveSemidefinite(
        squareOf(P.length, (i, j) => (i === k && j === k ? P[i][j].sub(level.div(b.mul(b))) : P[i][j])),
      );
    });
  });
}

/** No path leaves the domain, or goes to infinity, while V is below the level. */
function checkLevel(dynamics: Dynamics, V: Expr, reader: Reader): Details {
  if (reader.peek() !== "level") return {};
  const line = reader.next();
  const level = line.takes("inf") ? undefined : line.rational();
  const exits = dynamics.exits();
  demand(exits && !level?.lte(0), "the level is not positive, or a constraint on the states is strict or an equation");
  if (line.takes("ellipsoid")) {
    const P = dynamics.matrixOf(V);
    demand(
      P && isPositiveDefinite(P) && ellipsoidFits(dynamics, P, level),
      "the level set is no ellipsoid within the box",
    );
  } else {
    for (const face of exits.faces) checkEmpty(dynamics.below(face, V, level), reader);
    if (!dynamics.isBounded) {
      const rate = reader.next("growth").rational();
      demand(rate.gt(0), "the rate of growth is not positive");
      checkEmpty(dynamics.slow(V, rate), reader);
    }
  }
  checkDefined({ ...dynamics.domain, conditions: [] }, exits.constraints, reader);
  for (const edge of exits.edges) checkEmpty(dynamics.below(edge, V, level), reader);
  return { level: level ? rational.bounds(level).lo : Infinity };
}

/** V, which is defined on the domain as the rates are, is a strict Lyapunov function. */
export function checkLyapunov(dynamics: Dynamics, V: Expr, reader: Reader): Details {
  const { slopes, decay } = dynamics.decay(V);
  checkPositive(dynamics, V, reader);
  checkDefined(dynamics.domain, slopes, reader);
  checkPositive(dynamics, decay, reader);
  return checkLevel(dynamics, V, reader);
}

/** The points at which V fails in the way that `line` names. */
export function lyapunovFailures(dynamics: Dynamics, V: Expr, line: Line): System {
  if (line.rule !== "value" && line.rule !== "decay") throw unknownRule(line);
  const { terms } = dynamics;
  const { slopes, decay } = line.rule === "decay" ? dynamics.decay(V) : { slopes: [], decay: V };
  const offsets = line.takes("origin") ? dynamics.offsets(decay) : undefined;
  const system = offsets
    ? offsets[line.index(offsets.length)]
    : dynamics.notPositive(readMinor(dynamics.quantity(decay), line));
  // 0 times a slope is below 1 just where the slope is defined, and only there is the formula for dV/dt right.
  return terms.where(
    system,
    ...slopes.map((slope) => [terms.graph.sub(terms.graph.mul(terms.zero, slope), terms.one), "<"] as const),
  );
}

/** Replays a function that the certificate supplies, whose terms have degrees from 1 to `degree`, or just 2. */
export function checkFound(dynamics: Dynamics, degree: number | undefined, reader: Reader): Details {
  const { terms, states, domain } = dynamics;
  const line = reader.next();
  const shown = (p: Exact): string =>
    polynomialText(
      p,
      states.map((v) => domain.variables[v].name),
    );
  if (line.rule === "sector") {
    const form = sectorForm(dynamics);
    demand(form, "the system has no form x' = A x");
    const matrix = new StateMatrix(terms, form.domain.variables.length, form.matrix, determinantByMinors);
    const p = quadraticForm(checkCommon(matrix, form.domain, reader));
    return { lyapunov: shown(p), ...checkLevel(dynamics, dynamics.polynomial(p), reader) };
  }
  if (line.rule !== "function") throw unknownRule(line);
  const read = Array.from({ length: line.index(MAX_TERMS + 1) }, () => {
    const next = reader.next("term");
    const term = { coefficient: next.rational(), exponents: states.map(() => next.index((degree ?? 2) + 1)) };
    demand(degree === undefined ? termDegree(term) === 2 : termDegree(term) <= degree, "a term has the wrong degree");
    return term;
  });
  const p = polynomialOf(rational, states.length, read);
  return { lyapunov: shown(p), ...checkLyapunov(dynamics, dynamics.polynomial(p), reader) };
}
