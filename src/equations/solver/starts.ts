import { finish } from "../../model/work.ts";
import type { Structure } from "../analysis/structure.ts";
import { chebyshevInterpolant, chebyshevPoints } from "../chebyshev.ts";
import { largest, Points } from "../terms/points.ts";
import { parts, type Term, within } from "../terms/term.ts";
import { jacobianOf, residualOf, rowSetsOf } from "./collocation.ts";
import { Evaluator } from "./evaluator.ts";
import { Factors } from "./factors.ts";
import { plainMeshes } from "./meshes.ts";
import { Rows } from "./rows.ts";
import type { Session } from "./session.ts";
import { type Functions, Space } from "./space.ts";

/** The constants that stand in for a missing guess, in the order in which they are tried. */
const LEVELS = [0, 1, -1, 0.3, 4];

/** The guesses, with a constant for each unknown that has none. Those constants differ, so as not to be special. */
function guessed(space: Space, level: number, useGuesses = true): Functions {
  const { guesses, source } = space.structure;
  return space.interpolate((unknown, lists) => {
    const [grid, guess] = [Points.grid(lists), useGuesses ? guesses[unknown] : undefined];
    return guess ? grid.values(guess, source) : new Float64Array(grid.size).fill(level * (1 + unknown / 8));
  });
}

/** The first space to solve in: a small one, but rich enough to show the shape of the guesses and of the side data. */
export function firstSpace(structure: Structure): Space {
  const { spans, guesses, conditions, source } = structure;
  const [least, most] = [
    [12, 48],
    [8, 32],
    [5, 5],
  ][spans.length - 1];
  const sideData = within(
    conditions.map(({ term }) => term),
    (term) => (term.live && term.op !== "integral" ? parts(term) : []),
  );
  const shapes = [...guesses, ...(spans.length > 1 ? sideData : [])].filter(
    (term) => term && !term.live && term.free !== 0,
  ) as Term[];
  const meshes = spans.map((_, axis) => {
    for (let size = least; ; size *= 2) {
      const nodes = spans.map(({ length }, k) =>
        k === axis ? chebyshevPoints(size).map((u) => (length * (1 + u)) / 2) : [0.4 * length],
      );
      const grid = Points.grid(nodes);
      const isResolved = (term: Term) => {
        const series = chebyshevInterpolant(grid.values(term, source));
        return !(largest(series.subarray(-2)) > 3e-3 * Math.max(1, largest(series)));
      };
      if (size >= most || shapes.every(isResolved)) return plainMeshes(structure, size)[axis];
    }
  });
  return new Space(structure, meshes);
}

/** Functions changed as smoothly as can be so that they meet the side conditions, to first order. */
export function fitted(session: Session, functions: Functions): Functions {
  const { space, coefficients } = functions;
  const evaluator = new Evaluator(session, functions);
  const { conditions } = rowSetsOf(space);
  const jacobian = jacobianOf(conditions, evaluator);
  const freedom = space.scales();
  for (const { shape, start, end } of space.blocks) {
    for (let i = start; i < end; i++) {
      let rest = i - start;
      for (const size of shape.toReversed()) {
        freedom[i] /= shape.length === 1 ? 8 ** Math.min(rest % size, 8) : (1 + (rest % size)) ** 2;
        rest = Math.floor(rest / size);
      }
    }
  }
  // The least change in the norm weighted by 1 / freedom is F^2 J' y, where (J F^2 J') y is the residual.
  const gram = new Rows(jacobian.count);
  for (let a = 0; a < jacobian.count; a++) {
    const weighted = jacobian.run(a).map((entry, k) => entry * freedom[jacobian.first[a] + k] ** 2);
    for (let b = 0; b < jacobian.count; b++) {
      let dot = 0;
      const [from, to] = [Math.max(jacobian.first[a], jacobian.first[b]), Math.min(jacobian.end[a], jacobian.end[b])];
      for (let j = from; j < to; j++) dot += weighted[j - jacobian.first[a]] * jacobian.data[b][j - jacobian.origin[b]];
      if (from < to) gram.add(a, b, a === b ? dot * (1 + 1e-12) : dot);
    }
    session.check();
  }
  const factors = finish(Factors.of(gram));
  if (!(factors.smallestPivot > 0)) return functions;
  const change = jacobian.combination(factors.solve(residualOf(conditions, evaluator)), space.size);
  const moved = coefficients.map((c, i) => c - freedom[i] ** 2 * change[i]);
  return largest(moved) < Infinity ? { space, coefficients: moved } : functions;
}

/** Functions to start Newton's method from, the most promising first. */
export function* startsIn(session: Session, space: Space): Generator<Functions> {
  const { guesses, linear, conditions } = space.structure;
  const some = guesses.some((guess) => guess !== undefined);
  if (linear) {
    yield guessed(space, 0, false);
    return;
  }
  if (some) yield guessed(space, 0);
  for (const useGuesses of some ? [true, false] : [false]) {
    const levels = useGuesses && guesses.every((guess) => guess !== undefined) ? [0] : LEVELS;
    for (const level of levels) {
      const plain = guessed(space, level, useGuesses);
      const fit = conditions.length > 0 ? fitted(session, plain) : plain;
      yield fit;
      if (level === 1 && fit.coefficients.some((c, i) => Math.abs(c - plain.coefficients[i]) > 0.1)) yield plain;
    }
  }
}
