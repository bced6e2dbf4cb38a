import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { evaluate } from "../../../model/evaluate.ts";
import { type Expr, Graph, type Node, reachable } from "../../../model/expression.ts";
import { isPointwise, meanOverW } from "../data.ts";
import { Dependencies } from "../forms/dependencies.ts";
import { definedConstant, operate } from "../models/elementary.ts";
import { add, constant, exactly, type Model, mul, sub, transpose } from "../models/model.ts";
import { between, compose } from "../models/substitute.ts";
import { remembered } from "../space.ts";
import { attempt, Unprovable } from "../unprovable.ts";
import { asFractionalIntegral } from "./abel.ts";
import { differentiated } from "./differentiate.ts";
import { partOf } from "./fractional.ts";
import { fractionalOperator } from "./operator.ts";
import { along, type Pieces } from "./pieces.ts";

/** Shares of one axis within one piece. The ends are intervals only for a point that is not a double. */
export interface Side {
  readonly piece: number;
  readonly from: Interval;
  readonly to: Interval;
}

/** A variable or a bound symbol: its share as a model, and the piece in which that lies. */
interface Coordinate {
  readonly piece: number;
  readonly share: Model;
}

/** What the regions of one approximation share. */
export class Atlas {
  readonly graph: Graph;
  /** For the problem's own nodes, which come first in `graph`. */
  readonly dependencies: Dependencies;
  /** Bounds need be no tighter than this, which rises with the largest residual seen. */
  accuracy = 1e-13;
  private readonly cells = new Map<string, Region>();

  constructor(readonly pieces: Pieces) {
    this.graph = new Graph(pieces.problem.nodes);
    this.dependencies = new Dependencies(pieces.problem.nodes);
  }

  /** The region that is one whole piece on each axis. */
  cell(indices: readonly number[]): Region {
    const side = (piece: number, axis: number): Side => {
      const breaks = this.pieces.breaks(axis);
      return { piece, from: I.from(breaks[piece]), to: I.from(breaks[piece + 1]) };
    };
    return remembered(this.cells, `${indices}`, () => new Region(this, indices.map(side)));
  }
}

/** A side this short is not cut further: what has no model on it is bounded by intervals. */
const SHORTEST = 1e-14;

/** Models of expressions in the approximation, on a box inside one cell. */
export class Region {
  private readonly known = new Map<string, Model | Unprovable>();

  /** `cell` is the whole cell, if this is a part of it. */
  constructor(
    readonly atlas: Atlas,
    readonly sides: readonly Side[],
    private readonly cell?: Region,
  ) {}

  isShort(axis: number): boolean {
    return this.sides[axis].to.hi - this.sides[axis].from.lo <= SHORTEST;
  }

  /** The share along an axis. */
  share(axis: number): Model {
    const line = between(constant(this.sides[axis].from), constant(this.sides[axis].to));
    return axis === 0 ? line : transpose(line);
  }

  /** On this region, a function on the whole pieces, or on the given shares along one of the axes. */
  restricted(a: Model, window?: { axis: number; from: number; to: number }): Model {
    return this.sides.reduce((part, { piece, from, to }, axis) => {
      const breaks = this.atlas.pieces.breaks(axis);
      const whole = window?.axis === axis ? window : { from: breaks[piece], to: breaks[piece + 1] };
      const isAll = from.hi === whole.from && to.lo === whole.to;
      return isAll ? part : along(axis, part, (b) => (b.width === 1 ? b : compose(b, partOf(whole, from, to))));
    }, a);
  }

  /** What `make` gives, once. It is cheaper to cut down the model for the whole cell, if there is one. */
  shared(key: string, make: (region: Region) => Model): Model {
    const { cell } = this;
    const found = remembered(this.known, key, () => {
      try {
        const whole = cell && attempt(() => cell.shared(key, make));
        return whole ? this.restricted(whole) : make(this);
      } catch (error) {
        if (error instanceof Unprovable) return error;
        throw error;
      }
    });
    if (found instanceof Unprovable) throw found;
    return found;
  }

  value(expr: Expr): Model {
    const node = this.atlas.graph.nodes[expr];
    // A variable is made afresh, to keep its relative accuracy next to 0.
    if (node.op === "var") return this.variable(this.atlas.pieces.axisOf(node.index));
    return this.shared(`${expr}`, (region) => region.compute(expr, node));
  }

  private variable(axis: number, share = axis < 0 ? undefined : this.share(axis)): Model {
    const { lowers, lengths } = this.atlas.pieces;
    if (!share) throw new Unprovable("a variable is not one of the unknown functions");
    return add(constant(lowers[axis]), mul(constant(lengths[axis]), share));
  }

  private compute(expr: Expr, node: Node): Model {
    const { graph } = this.atlas;
    switch (node.op) {
      case "apply":
        return this.applied(node);
      case "diff": {
        const by = graph.nodes[node.b];
        if (by.op !== "var") break;
        return this.value(differentiated(graph, node.a, by.index, node.n));
      }
      case "integral":
        return this.integral(node);
      case "caputo":
      case "fractional_integral":
        return fractionalOperator(this, expr, node);
    }
    const isShort = this.sides.some((side, axis) => side.from !== side.to && this.isShort(axis));
    const result =
      attempt(() => operate(node, (operand) => this.value(operand))) ?? (isShort ? this.range(expr) : undefined);
    if (!result) throw new Unprovable("a term is not smooth");
    return result;
  }

  private range(expr: Expr): Model | undefined {
    const { graph, pieces } = this.atlas;
    if (!reachable(graph.nodes, [expr]).every((k) => isPointwise(graph.nodes[k]) && graph.nodes[k].op !== "symbol"))
      return undefined;
    const box = pieces.problem.variables.map((_, variable) => {
      const axis = pieces.axisOf(variable);
      return axis < 0
        ? I.empty
        : I.add(pieces.lowers[axis], I.mul(pieces.lengths[axis], I.hull(this.sides[axis].from, this.sides[axis].to)));
    });
    return definedConstant(evaluate(I, graph.nodes, [expr], box)[0]);
  }

  /** An argument of an unknown, or an end of an integral: the variable of its axis or a constant. */
  private coordinate(expr: Expr, axis: number): Coordinate {
    const { graph, pieces, dependencies } = this.atlas;
    const node = graph.nodes[expr];
    if (node.op === "var" && pieces.axisOf(node.index) === axis)
      return { piece: this.sides[axis].piece, share: this.share(axis) };
    if (expr >= pieces.problem.nodes.length || dependencies.free(expr).length > 0) {
      throw new Unprovable("an argument is neither its variable nor a constant");
    }
    const { piece, share } = pieces.locate(axis, expr);
    return { piece, share: constant(share) };
  }

  /** `bound` stands for the argument, if that is a symbol. */
  private applied({ unknown, orders, args }: Node & { op: "apply" }, bound?: Coordinate): Model {
    const { pieces } = this.atlas;
    const variables = pieces.problem.unknowns?.[unknown].variables ?? [];
    const places = pieces.approximation.axes.map(({ variable }) => variables.indexOf(variable));
    const coordinates = places.map((place, axis) => bound ?? this.coordinate(args[place], axis));
    const whole = pieces.derivative(
      unknown,
      coordinates.map(({ piece }) => piece),
      places.map((place) => orders[place]),
    );
    return coordinates.reduce((part, { piece, share }, axis) => {
      const [from, to] = pieces.breaks(axis).slice(piece);
      if (!bound && !this.cell && share.c.length > 1) return part;
      const local = mul(sub(share, exactly(from)), constant(I.div(I.one, I.sub(I.from(to), I.from(from)))));
      return along(axis, part, (a) => compose(a, axis === 0 ? local : transpose(local)));
    }, whole);
  }

  /** In one variable, w is free to run along each piece of the path. */
  private integral(node: Node & { op: "integral" }): Model {
    const { graph, pieces, dependencies } = this.atlas;
    if (this.sides.length > 1) throw new Unprovable("an integral in two variables has no model");
    const ends = [this.coordinate(node.from, 0), this.coordinate(node.to, 0)];
    const startsAtEnd = graph.nodes[node.from].op !== "var" && pieces.locate(0, node.from).share.hi === 0;
    const fractional = startsAtEnd ? asFractionalIntegral(graph, node) : undefined;
    if (fractional !== undefined) return this.value(fractional);
    const [low, high] = ends.toSorted((a, b) => a.piece - b.piece);
    const name = dependencies.symbol(node.symbol);
    let total = exactly(0);
    for (let piece = low.piece; piece <= high.piece; piece++) {
      const start = piece === low.piece ? low.share : exactly(pieces.breaks(0)[piece]);
      const end = piece === high.piece ? high.share : exactly(pieces.breaks(0)[piece + 1]);
      const share = between(start, end, transpose(between(exactly(0), exactly(1))));
      const known = new Map<Expr, Model>();
      const inside = (expr: Expr): Model =>
        remembered(known, expr, () => {
          const part = graph.nodes[expr];
          if (!dependencies.free(expr).includes(name)) return this.value(expr);
          if (part.op === "symbol") return this.variable(0, share);
          if (part.op === "apply" && graph.nodes[part.args[0]].op === "symbol")
            return this.applied(part, { piece, share });
          const result = operate(part, inside);
          if (!result) throw new Unprovable("an integrand holds another operator");
          return result;
        });
      total = (low === ends[0] ? add : sub)(total, mul(sub(end, start), meanOverW(inside(node.a))));
    }
    return mul(total, constant(pieces.lengths[0]));
  }
}
