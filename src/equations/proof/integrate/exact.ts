import Fraction from "fraction.js";
import { exactValue } from "../../../model/evaluate.ts";
import { type Expr, mapOperands, type Node, operands } from "../../../model/expression.ts";

/** Exactly `rational + multiple * pi`: enough to see that an integrand's parts vanish at ends such as 1/3 or pi/2. */
export interface Exact {
  readonly rational: Fraction;
  readonly multiple: Fraction;
}

const plain = (rational: Fraction): Exact => ({ rational, multiple: new Fraction(0n) });
const isPlain = ({ multiple }: Exact): boolean => multiple.n === 0n;

export const isZero = (x?: Exact): boolean => x !== undefined && isPlain(x) && x.rational.n === 0n;

/** `a + weight b`. */
export function exactSum(a: Exact, weight: Fraction, b: Exact): Exact {
  return { rational: a.rational.add(weight.mul(b.rational)), multiple: a.multiple.add(weight.mul(b.multiple)) };
}

/** The exact value of a node, if its operands have one and it is of this form too. */
export function exactOperation(node: Node, of: (operand: Expr) => Exact | undefined): Exact | undefined {
  if (node.op === "const") return plain(node.value);
  if (node.op === "pi") return { rational: new Fraction(0n), multiple: new Fraction(1n) };
  const values = operands(node).map(of);
  if (values.length === 0 || node.op === "integral" || !values.every((value) => value !== undefined)) return undefined;
  const [a, b] = values;
  if (values.every(isPlain)) {
    let next = 0;
    const leaves = values.map(({ rational }): Node => ({ op: "const", value: rational }));
    const value = exactValue([...leaves, mapOperands(node, () => next++)], leaves.length);
    return value && plain(value);
  }
  const zero = plain(new Fraction(0n));
  if (node.op === "neg") return exactSum(zero, new Fraction(-1n), a);
  if (node.op === "add" || node.op === "sub") return exactSum(a, new Fraction(node.op === "add" ? 1n : -1n), b);
  if (node.op === "mul" && (isPlain(a) || isPlain(b)))
    return isPlain(a) ? exactSum(zero, a.rational, b) : exactSum(zero, b.rational, a);
  if (node.op === "div" && isPlain(b) && !isZero(b)) return exactSum(zero, b.rational.inverse(), a);
  if (node.op === "div" && a.rational.n === 0n && b.rational.n === 0n && !isZero(b))
    return plain(a.multiple.div(b.multiple));
  const quarters = a.multiple.mul(2);
  if (a.rational.n !== 0n || quarters.d !== 1n) return undefined;
  const turn = Number((((quarters.s * quarters.n) % 4n) + 4n) % 4n);
  if (node.op === "tan") return turn % 2 === 0 ? zero : undefined;
  if (node.op !== "sin" && node.op !== "cos") return undefined;
  return plain(new Fraction([0, 1, 0, -1][(turn + (node.op === "cos" ? 1 : 0)) % 4]));
}
