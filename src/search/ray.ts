// Looks for a ray along which the objective falls without bound.
import type Fraction from "fraction.js";
import { rational } from "../../backends/rational.ts";
import { isEndlessRay } from "../model/far.ts";
import { centreOf, middle } from "./boxes.ts";
import type { Engine } from "./engine.ts";
import { simplest } from "./exact-point.ts";
import { exactlyAt, type Found } from "./existence.ts";
import type { Incumbent } from "./incumbent.ts";

/** Directions are guessed from the best point, which is far out, and from each axis that it leans along. */
function directions(point: readonly number[]): Fraction[][] {
  const largest = Math.max(...point.map(Math.abs));
  const leaning = [1e-2, 1e-6].map((error) => point.map((x) => simplest(x / largest, error)));
  const signs = point.map((x) => rational.from(Math.abs(x) > 1e4 ? Math.sign(x) : 0));
  const axes = signs.flatMap((sign, i) =>
    sign.n === 0n ? [] : [signs.map((_, k) => (k === i ? sign : rational.zero))],
  );
  return [...leaning, signs, ...axes.slice(0, 8)].map((direction) => {
    const common = direction.reduce((multiple, x) => multiple.mul(multiple.mul(x).d), rational.one);
    return direction.map((x) => x.mul(common));
  });
}

export function findRay(engine: Engine, incumbent: Incumbent): { start: Found; direction: Fraction[] } | undefined {
  const far = incumbent.best?.witness.box.map(([lo, hi]) => middle(lo, hi));
  if (!far?.some((x) => x !== 0)) return undefined;
  const { existence } = incumbent;
  const bases = [far.map((x) => (Math.abs(x) > 1e4 ? 0 : x)), centreOf(engine.outerBox(), engine.size)].flatMap(
    (guess) => {
      existence.place(guess);
      const exact = engine.kernel.restore(30, 1e-6)
        ? existence.exactly(engine.point.slice())?.witness.exact
        : undefined;
      return exact ? [exact] : [];
    },
  );
  for (const direction of directions(far)) {
    for (const base of bases) {
      // Further along the ray, the leading terms outweigh the others.
      for (const shift of [0n, 10n, 10n ** 4n, 10n ** 16n]) {
        const point = base.map((x, i) => x.add(direction[i].mul(shift)));
        const start = isEndlessRay(engine.question.system, point, direction) ? exactlyAt(engine, point) : undefined;
        if (start) return { start, direction };
      }
    }
  }
  return undefined;
}
