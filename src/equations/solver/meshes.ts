import type { Structure } from "../analysis/structure.ts";
import { chebyshevInterpolant, chebyshevPoints, chebyshevValue } from "../chebyshev.ts";
import type { Mesh } from "../quadrature/integrator.ts";
import { largest, Points, spaced } from "../terms/points.ts";
import { parts, type Term, within } from "../terms/term.ts";
import { placed } from "./space.ts";

/** The data are looked at on this many points, so a feature narrower than that allows may be missed. */
const SCAN = 1024;

/** The largest parts of the equations that depend on one axis alone and are cheap to compute. */
function dataOf({ equations, objective }: Structure, axis: number): Term[] {
  const isData = (term: Term) => !term.live && term.free === 1 << axis;
  const roots = [...equations, ...(objective ? [objective] : [])].map(({ term }) => term);
  const data = [...within(roots, (term) => (term.op === "integral" || isData(term) ? [] : parts(term)))].filter(isData);
  // Only these make a narrow feature that the nodes around it show nothing of.
  const narrow = (term: Term) => term.op === "exp" || term.op === "cosh" || term.op === "tanh" || term.op === "erf";
  return data.filter(
    (term) => [...within([term])].some(narrow) && ![...within([term])].some(({ op }) => op === "integral"),
  );
}

/** Cuts [from, to] until no datum has a feature that its values at the nodes hide. */
function cutsForData(structure: Structure, data: readonly Term[], axis: number, from: number, to: number): number[] {
  const count = Math.ceil((SCAN * (to - from)) / structure.spans[axis].length);
  if (data.length === 0 || count < 16) return [];
  const mesh = { breaks: [from, to], sizes: [] };
  const [nodes, scanned] = [chebyshevPoints(16), spaced(-0.99, 0.99, count)];
  const [atNodes, atScan] = [nodes, scanned].map(
    (list) => new Points(list.length, new Map([[axis, placed(mesh, 0, list)]])),
  );
  const hidden = data.some((term) => {
    const series = chebyshevInterpolant(atNodes.values(term, structure.source));
    const values = atScan.values(term, structure.source);
    const missed = largest(values.map((value, i) => value - chebyshevValue(series, scanned[i])));
    const peak = largest(values);
    if (missed > 0.2 * peak && peak > 1e-12 && peak > 2 * Math.max(Math.abs(values[0]), Math.abs(values[count - 1])))
      return true;
    return missed > 1000 * largest(series.subarray(-3)) + 1e-12 * Math.max(1, peak);
  });
  if (!hidden) return [];
  const middle = (from + to) / 2;
  return [
    middle,
    ...cutsForData(structure, data, axis, from, middle),
    ...cutsForData(structure, data, axis, middle, to),
  ];
}

/** A condition that is a limit is imposed at the break next to its end, so the mesh goes as near as it can. */
function cutsForLimits({ conditions, spans }: Structure, axis: number): number[] {
  const { length } = spans[axis];
  const depth = spans.length > 1 ? 12 : 32;
  return conditions
    .filter((condition) => condition.limit && condition.axis === axis)
    .flatMap(({ fixed }) =>
      Array.from(
        { length: fixed[axis] === 0 ? depth : 11 },
        (_, k) => length * (fixed[axis] === 0 ? 0.1 ** (k + 1) : 1 - 0.1 ** (k + 1)),
      ),
    );
}

/** Meshes that break where the data ask for it, with each stretch between those breaks cut into `count` pieces. */
export function plainMeshes(structure: Structure, size: number, count = 1): Mesh[] {
  return structure.spans.map(({ length }, axis) => {
    const { kinks, singular, missing, smoothness } = structure.directions[axis];
    const cuts = [
      ...cutsForData(structure, dataOf(structure, axis), axis, 0, length),
      ...cutsForLimits(structure, axis),
    ];
    const corners = [0, ...kinks, ...singular, ...cuts, length]
      .sort((a, b) => a - b)
      .filter((t, k, all) => k === 0 || t - all[k - 1] > 1e-12 * t);
    const breaks = corners.slice(1).flatMap((to, k) => [...spaced(corners[k], to, count + 1).subarray(0, count)]);
    const spare = Math.max(0, ...smoothness.map((m, j) => missing[0][j] + missing[1][j] - m));
    return { breaks: [...breaks, length], sizes: breaks.map(() => size + spare) };
  });
}

/** The same pieces with more nodes in each. */
export function enriched(meshes: readonly Mesh[]): Mesh[] {
  return meshes.map((mesh) => ({
    ...mesh,
    sizes: mesh.sizes.map(
      (size) => size + (meshes.length > 1 ? 3 : Math.max(3, Math.min(size >> 1, meshes[0].sizes.length > 1 ? 4 : 6))),
    ),
  }));
}
