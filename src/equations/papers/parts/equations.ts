import { SureboundError } from "../../../../backends/error.ts";
import type { Work } from "../../../model/work.ts";
import type { Relation } from "../../analysis/statement.ts";
import { gridOf } from "./nodes.ts";
import type { Reader } from "./reader.ts";
import { isZero, twoTo } from "./rounded.ts";
import type { Form } from "./tape.ts";

/** `count` unit coordinates along an axis. */
export type Nodes<T> = (count: number, axis: number) => readonly T[];

function* mapPausing<V, R>(items: readonly V[], map: (item: V) => R): Work<R[]> {
  const results: R[] = [];
  for (const item of items) {
    results.push(map(item));
    yield {};
  }
  return results;
}

/** A side condition, at `z` along the axes where it is free. A `limit` at an end is imposed next to that end. */
export function conditionAt<T>(reader: Reader<T>, condition: Relation, z: readonly T[], limit = false): Form<T> {
  const { setting } = reader;
  const { A, axes } = setting;
  const { at } = setting.constraintOf(condition);
  const point = axes.map(({ variable, lower, length }, k) => {
    if (at?.variable !== variable) return z[k] ?? A.zero;
    const there = A.div(
      A.sub(
        reader.at(
          at.value,
          axes.map(() => A.zero),
        ).constant,
        lower,
      ),
      length,
    );
    if (!limit) return there;
    return isZero(A, there) ? setting.nearLeftEnd(k) : A.sub(there, twoTo(A, 8 - setting.workingBits));
  });
  return reader.at(setting.residualOf(condition), point);
}

/** The side conditions of a problem in one variable, but for those that every polynomial meets. */
export function conditionsOf<T>(reader: Reader<T>): Form<T>[] {
  const { conditions } = reader.setting.request.structure;
  return conditions.map((condition) => conditionAt(reader, condition, [], condition.limit));
}

/** The unknown that each equation gives its nodes to: the one under its fractional operator, if that pairs them off. */
function ownersOf<T>(reader: Reader<T>): number[] {
  const { setting } = reader;
  const owners = setting.request.structure.equations.map((equation) => {
    const nodes = setting.expressions.within(setting.residualOf(equation));
    return nodes.flatMap((node) => (node.op === "caputo" ? (reader.operandOf(node)?.unknown ?? []) : []))[0];
  });
  return new Set([...owners, undefined]).size > owners.length ? owners : owners.map((_, k) => k);
}

/**
 * Collocation of a trial with `sizes` functions along each axis. Each side condition takes the place of one node of
 * its unknown along its axis.
 */
export function* collocate<T>(
  reader: Reader<T>,
  sizes: readonly number[],
  nodes: Nodes<T>,
): Work<{ equations: Form<T>[]; conditions: Form<T>[] }> {
  const { setting } = reader;
  const { equations, conditions, spans } = setting.request.structure;
  const nodesOf = (unknown: number, axis: number) => {
    const taken = conditions.filter((condition) => condition.owner === unknown && condition.axis === axis).length;
    if (taken >= sizes[axis]) {
      const cause = `with ${taken} side conditions in ${spans[axis].name}, the degree must be at least ${taken}`;
      throw new SureboundError("usage", cause);
    }
    return nodes(sizes[axis] - taken, axis);
  };
  const owners = ownersOf(reader);
  const inside = equations.flatMap((equation, k) =>
    gridOf(sizes.map((_, axis) => nodesOf(owners[k], axis))).map((z) => ({ equation, z })),
  );
  const onSides = conditions.flatMap((condition) => {
    const along = (size: number, axis: number) => {
      if (axis === condition.axis) return [setting.A.zero];
      return axis < condition.axis ? nodesOf(condition.owner, axis) : nodes(size, axis);
    };
    return gridOf(sizes.map(along)).map((z) => ({ condition, z }));
  });
  return {
    equations: yield* mapPausing(inside, ({ equation, z }) => reader.at(setting.residualOf(equation), z)),
    conditions: yield* mapPausing(onSides, ({ condition, z }) => conditionAt(reader, condition, z, condition.limit)),
  };
}

/** Galerkin's equations: the L2 projection on `size` polynomials of a residual, from its values at `count` nodes. */
export function* project<T>(
  reader: Reader<T>,
  size: number,
  count: number,
  residual: (z: T) => Form<T>,
): Work<Form<T>[]> {
  const { legendre } = reader.setting.quadrature;
  const values = yield* mapPausing(legendre.gauss(count).nodes, residual);
  return yield* mapPausing(legendre.projector(size, count), (row) => reader.tape.combine(row, values));
}
