import { float } from "../../backends/float.ts";
import { type Interval, interval } from "../../backends/interval.ts";
import { evaluate } from "../model/evaluate.ts";
import type { Expr } from "../model/expression.ts";
import type { Problem } from "../model/problem.ts";
import type { Answer, Box } from "../model/result.ts";
import { type Axis, COLORS, centre, type Layer, type Point, type Span, spanOf } from "./figure.ts";

/** A problem and its answer, seen along one or two of the variables. */
export interface Scene {
  readonly problem: Problem;
  readonly answer: Answer;
  /** The variables along the axes. */
  readonly shown: readonly number[];
  readonly axes: readonly Axis[];
  /** The domain of every variable. */
  readonly domains: readonly Span[];
}

export function domainsOf({ nodes, variables }: Problem): Span[] {
  const end = (at: Expr | undefined): Interval | undefined =>
    at === undefined ? undefined : evaluate(interval, nodes, [at], [])[0];
  return variables.map(({ lower, upper }) => [end(lower)?.lo ?? -Infinity, end(upper)?.hi ?? Infinity]);
}

function boxesOf(answer: Answer): Box[] {
  return answer.solutions?.map(({ box }) => box) ?? (answer.point ? [answer.point] : []);
}

/** The whole domain where it can be seen, and otherwise the part of it round what was found. */
function view([lo, hi]: Span, found: readonly number[]): Span {
  const finite = found.filter((value) => Math.abs(value) < 1e300);
  const anchors = finite.length > 0 ? finite : [Math.min(hi, Math.max(lo, 0))];
  const [from, to] = spanOf(anchors, 0);
  const room = Math.max(finite.length > 0 ? 2 : 10, to - from, Math.abs(from) / 4);
  if (lo === hi) return spanOf([lo]);
  return hi - lo <= 2000 * room ? [lo, hi] : [Math.max(lo, from - room), Math.min(hi, to + room)];
}

export function sceneOf(problem: Problem, answer: Answer, shown: readonly number[]): Scene {
  const domains = domainsOf(problem);
  const axes = shown.map((index) => {
    const { name } = problem.variables[index];
    const found = boxesOf(answer).flatMap((box) => (Object.hasOwn(box, name) ? box[name] : []));
    return { label: name, span: view(domains[index], found) };
  });
  return { problem, answer, shown, axes, domains };
}

/** Every variable's value at a place in the picture. One that is not shown is at the middle of its domain. */
export function pointAt({ domains, shown }: Scene, place: readonly number[]): number[] {
  return domains.map((domain, index) => place[shown.indexOf(index)] ?? (centre(domain) || 0));
}

/** An expression as a function of the place in the picture, in floating point. */
export function sampler(scene: Scene, nodes: Problem["nodes"], root: Expr): (...place: number[]) => number {
  return (...place) => evaluate(float, nodes, [root], pointAt(scene, place))[0];
}

const POINT_LABELS = new Map([
  ["refuted", "counterexample"],
  ["enclosed", "critical point"],
  ["optimal", "best point, proved feasible"],
]);

/** Dots on the solutions or the point of the answer. With one axis, `height` gives their second coordinate. */
export function markers({ problem, answer, shown }: Scene, height: (x: number) => number = () => 0): Layer[] {
  const names = shown.map((index) => problem.variables[index].name);
  const dots = (boxes: readonly Box[], color: string, label: string): Layer => {
    const points = boxes
      .filter((box) => names.every((name) => Object.hasOwn(box, name)))
      .map((box): Point => {
        const [x, y = height(x)] = names.map((name) => centre(box[name]));
        return [x, y];
      });
    return { kind: "dots", points, color, label };
  };
  const { solutions } = answer;
  if (!solutions) return [dots(boxesOf(answer), COLORS.red, POINT_LABELS.get(answer.status) ?? "point found")];
  const boxes = (status: string): Box[] => solutions.filter((s) => s.status === status).map(({ box }) => box);
  return [
    dots(boxes("possible"), COLORS.slate, "possible solution"),
    dots(boxes("unique"), COLORS.red, "proved solution"),
  ];
}
