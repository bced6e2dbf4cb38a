import { dot, multiplyMatrices, multiplyMatrixVector, scaleVector, transpose } from "../../../algebra/matrix.ts";
import type { Expr } from "../../../model/expression.ts";
import type { NodeOf, Product } from "./expressions.ts";
import { lagrangeWeights } from "./nodes.ts";
import type { Orthonormal } from "./orthogonal.ts";
import { type Integration, probeTrial, Reader } from "./reader.ts";
import { isFiniteIn, listOf } from "./rounded.ts";
import type { Setting } from "./setting.ts";
import type { Form, Tape } from "./tape.ts";

/** An integrand as kernels k(x, t) times factors F(x, y(x)), which are written at x and integrated at t. */
export function productsOf<T>(setting: Setting<T>, node: NodeOf<"integral">): Product[] {
  const { expressions, axes, request } = setting;
  const [x, t] = [expressions.variable(axes[0].variable), expressions.node({ op: "symbol", id: node.symbol })];
  const [{ name }] = request.structure.spans;
  if (expressions.within(node.a).some((part) => part.op === "integral" && expressions.isLive(part.a))) {
    setting.refuse("one integral of the unknown lies inside another");
  }
  return expressions.products(node.a).map(({ kernel, factor }) => {
    if (expressions.holds(factor, x))
      setting.refuse(`an integrand is not a kernel times a term that is free of ${name}`);
    return { kernel, factor: expressions.substitute(factor, t, x) };
  });
}

/** The values at `z` of the polynomial that interpolates a factor at `nodes`. */
export function interpolated<T>(reader: Reader<T>, nodes: readonly T[]): (factor: Expr, z: readonly T[]) => Form<T>[] {
  return (factor, points) => {
    const values = nodes.map((node) => reader.at(factor, [node]));
    return points.map((z) => reader.tape.combine(lagrangeWeights(reader.setting.A, nodes, z), values));
  };
}

export interface Projection<T> {
  /** Its weight is that of every projection. */
  readonly family: Orthonormal<T>;
  /** Whether the product of a basis function and a factor is projected before it is integrated. */
  readonly projectsProducts: boolean;
  /** The polynomial that stands for a factor, at some unit coordinates. */
  readonly expand: (factor: Expr, z: readonly T[]) => Form<T>[];
}

/**
 * Integrals by operational matrices: the kernel is projected on the degree in both variables, and so is an
 * antiderivative up to a variable end. Each step is linear in the kernel times the factor, a polynomial of twice the
 * degree, so together they are a rule on Gauss nodes.
 */
export function projectedIntegrals<T>(setting: Setting<T>, tape: Tape<T>, projection: Projection<T>): Integration<T> {
  const { A, axes, bits, expressions, quadrature, request } = setting;
  const { family, projectsProducts, expand } = projection;
  const [{ variable, lower, length }] = axes;
  const size = request.degree + 1;
  const wide = 2 * size - 1;
  const count = quadrature.sizeFor(Math.max(2 * wide, size + bits / 1.5));
  const { nodes } = family.gauss(count);
  const toWide = family.projector(wide, count);
  const toNarrow = toWide.slice(0, size);
  const atNodes = nodes.map((z) => family.values(size, z));
  const data = new Reader(setting, tape, probeTrial(tape));
  const unit = (x: T) => A.div(A.sub(x, lower), length);

  const plain = quadrature.legendre.gauss(size);
  const antiderivatives = (z: T, terms: number): T[] => {
    const values = transpose(plain.nodes.map((s) => family.values(terms, A.mul(s, z))));
    return scaleVector(A, multiplyMatrixVector(A, values, plain.weights), z);
  };
  const kept = projectsProducts ? size : wide;
  const primitives = nodes.map((z) => antiderivatives(z, kept));
  const running = transpose(multiplyMatrices(A, multiplyMatrices(A, toNarrow, primitives), toWide.slice(0, kept)));
  const fixed = new Map<Expr, T[]>();
  /** The weights on `nodes` for the integral from the left end to `end`, whose unit coordinate is `z`. */
  const weightsTo = (end: Expr, z: T): T[] => {
    if (expressions.holds(end, expressions.variable(variable))) {
      return multiplyMatrixVector(A, running, family.values(size, z));
    }
    const weights = fixed.get(end) ?? multiplyMatrixVector(A, transpose(toWide), antiderivatives(z, wide));
    fixed.set(end, weights);
    return weights;
  };

  /** Row i has the coefficients in x of the projected kernel at t = nodes[i]. */
  const projectKernel = (kernel: Expr, symbol: number): T[][] => {
    const ts = nodes.map((z) => new Map([[symbol, A.add(lower, A.mul(length, z))]]));
    const places = nodes.map((z) => data.placeAt([z]));
    const samples = ts.map((symbols) => places.map((place) => data.read(kernel, { ...place, symbols }).constant));
    if (!samples.flat().every((value) => isFiniteIn(A, value))) {
      setting.refuse("a kernel has no value on a part of the square, where it is projected");
    }
    const coefficients = multiplyMatrices(A, multiplyMatrices(A, toNarrow, samples), transpose(toNarrow));
    return multiplyMatrices(A, atNodes, coefficients);
  };
  const prepared = new Map<NodeOf<"integral">, { kernel: T[][]; factor: Form<T>[] }[]>();

  return (node, place) => {
    const terms =
      prepared.get(node) ??
      productsOf(setting, node).map(({ kernel, factor }) => ({
        kernel: projectKernel(kernel, node.symbol),
        factor: expand(factor, nodes),
      }));
    prepared.set(node, terms);
    const [from, to] = [node.from, node.to].map((end) => weightsTo(end, unit(data.read(end, place).constant)));
    const here = family.values(size, unit(place.variables[variable]));
    const weights = terms.flatMap(({ kernel }) =>
      listOf(count, (i) => A.mul(A.mul(length, A.sub(to[i], from[i])), dot(A, kernel[i], here))),
    );
    return tape.combine(
      weights,
      terms.flatMap(({ factor }) => factor),
    );
  };
}
