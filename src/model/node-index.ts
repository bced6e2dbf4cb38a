import { type Expr, type Node, nodeKey, operands } from "./expression.ts";

const PRIME = 2147483629n;

/** Finds the node of a list that equals a given one. It hashes fields, since making a string key costs far more. */
export class NodeIndex {
  /** Open addressing with linear probing, at most half full. A slot is two cells: a hash, and a node's index plus 1. */
  private slots = new Int32Array(512);
  private size = 0;

  constructor(private readonly nodes: readonly Node[]) {}

  /** The index of an equal node, if one was entered before. Otherwise enters `node` under `index`, and returns that. */
  enter(node: Node, index: Expr): Expr {
    const { slots } = this;
    const hash = hashOf(node);
    const mask = slots.length - 2;
    let at = hash & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && same(this.nodes[slots[at + 1] - 1], node)) return slots[at + 1] - 1;
    }
    slots[at] = hash;
    slots[at + 1] = index + 1;
    if (++this.size * 4 > slots.length) this.grow();
    return index;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 4);
    const mask = slots.length - 2;
    for (let k = 0; k < old.length; k += 2) {
      if (old[k + 1] === 0) continue;
      let at = old[k] & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[k];
      slots[at + 1] = old[k + 1];
    }
    this.slots = slots;
  }
}

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 13);
}

function hashOf(node: Node): number {
  const { op } = node;
  const start = mix(op.length, op.charCodeAt(0) | (op.charCodeAt(1) << 8) | (op.charCodeAt(2) << 16));
  switch (op) {
    case "add":
    case "sub":
    case "mul":
    case "div":
    case "pow":
    case "min":
    case "max":
      return mix(mix(start, node.a), node.b);
    case "pown":
      return mix(mix(start, node.a), node.n);
    case "const":
      return mix(mix(start, Number(node.value.n % PRIME)), Number(node.value.d % PRIME));
    case "var":
      return mix(start, node.index);
    case "symbol":
      return mix(start, node.id);
    case "integral":
      return operands(node).reduce(mix, mix(start, node.symbol));
    case "apply":
      return [node.unknown, ...node.orders, ...node.args].reduce(mix, start);
    default:
      return operands(node).reduce(mix, start);
  }
}

function same(x: Node, y: Node): boolean {
  if (x.op !== y.op) return false;
  switch (x.op) {
    case "add":
    case "sub":
    case "mul":
    case "div":
      return x.a === (y as typeof x).a && x.b === (y as typeof x).b;
    case "pown":
      return x.a === (y as typeof x).a && x.n === (y as typeof x).n;
    case "const":
      return x.value.equals((y as typeof x).value);
    case "var":
      return x.index === (y as typeof x).index;
    default:
      return nodeKey(x) === nodeKey(y);
  }
}
