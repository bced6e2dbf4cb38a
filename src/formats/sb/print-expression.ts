import { SureboundError } from "../../../backends/error.ts";
import { type Expr, type Node, operands } from "../../model/expression.ts";
import type { Problem } from "../../model/problem.ts";
import { spellMagnitude, spellName, type Vocabulary } from "./spelling.ts";

const SUM = 1;
const PRODUCT = 2;
const SIGNED = 3;
const POWER = 4;
const ATOM = 5;
const INFIX = { add: [" + ", SUM], sub: [" - ", SUM], mul: ["*", PRODUCT], div: ["/", PRODUCT] } as const;

/** An expression that is used twice gets a name if its text is longer than this. */
const LONGEST_REPEAT = 40;
/** So does one that is nested deeper than this, to stay well inside the limit of the reader. */
const DEEPEST = 1000;

interface Phrase {
  readonly text: string;
  /** How tightly its outermost operator binds. */
  readonly strength: number;
  readonly depth: number;
  readonly constant: boolean;
  /** The variables of the integrals around it that it uses. No `let` can hold it while there are any. */
  readonly symbols: readonly number[];
}

/** The text of each expression of a tidy problem. Its size is linear in the problem's, since shared parts get names. */
export class ExpressionPrinter {
  /** The definitions that the texts use: those that can precede the variables, and the others. */
  readonly constants: string[] = [];
  readonly abbreviations: string[] = [];
  private readonly phrases: Phrase[] = [];
  private readonly symbolNames = new Map<number, string>();

  /** `uses` counts the places in which each node stands. */
  constructor(
    private readonly problem: Problem,
    private readonly vocabulary: Vocabulary,
    uses: ArrayLike<number>,
  ) {
    const { nodes, goal } = problem;
    const indeterminate = "property" in goal && "symbol" in goal.property ? goal.property.symbol : undefined;
    nodes.forEach((node, expr) => {
      const parts = operands(node).map((operand) => this.phrases[operand]);
      const [text, strength] = this.spell(node);
      const own = node.op === "symbol" && node.id !== indeterminate ? [node.id] : [];
      const symbols = [...new Set([...own, ...parts.flatMap((part) => part.symbols)])].filter(
        (id) => node.op !== "integral" || id !== node.symbol,
      );
      const varies = node.op === "var" || node.op === "symbol" || node.op === "apply" || "variable" in node;
      const constant = !varies && parts.every((part) => part.constant);
      const chained = node.op in INFIX && parts[0].strength >= strength ? 0 : 1;
      const depth = parts.reduce((most, part, k) => Math.max(most, part.depth + (k === 0 ? chained : 1)), 0);
      // Each written integral binds a variable of its own, so none may be written twice.
      const repeated = node.op === "integral" || (uses[expr] > 1 && text.length > LONGEST_REPEAT && node.op !== "var");
      if (symbols.length > 0 || (!repeated && depth < DEEPEST)) {
        this.phrases.push({ text, strength, depth, constant, symbols });
        return;
      }
      const name = vocabulary.fresh(constant ? "k" : "w");
      if (constant) this.constants.push(`const ${name} = ${text}`);
      else this.abbreviations.push(`let ${name} = ${text}`);
      this.phrases.push({ text: name, strength: ATOM, depth: 0, constant, symbols });
    });
  }

  text(expr: Expr): string {
    return this.phrases[expr].text;
  }

  symbol(id: number): string {
    const name = this.symbolNames.get(id) ?? this.vocabulary.fresh("s");
    this.symbolNames.set(id, name);
    return name;
  }

  variable(index: number): string {
    return spellName(this.problem.variables[index].name);
  }

  private operand(expr: Expr, least: number): string {
    const { text, strength } = this.phrases[expr];
    return strength >= least ? text : `(${text})`;
  }

  private call(word: string, ...args: (Expr | string)[]): [string, number] {
    const texts = args.map((arg) => (typeof arg === "string" ? arg : this.text(arg)));
    return [`${this.vocabulary.builtIn(word)}(${texts.reduce((list, text) => `${list}, ${text}`)})`, ATOM];
  }

  private spell(node: Node): [text: string, strength: number] {
    switch (node.op) {
      case "const": {
        const { s, n, d } = node.value;
        const literal = spellMagnitude(node.value);
        if (literal === undefined) return [`${s * n}/${d}`, PRODUCT];
        return s < 0n ? [`-${literal}`, SIGNED] : [literal, ATOM];
      }
      case "pi":
        return [this.vocabulary.builtIn("pi"), ATOM];
      case "var":
        return [this.variable(node.index), ATOM];
      case "symbol":
        return [this.symbol(node.id), ATOM];
      case "neg":
        return [`-${this.operand(node.a, POWER)}`, SIGNED];
      case "add":
      case "sub":
      case "mul":
      case "div": {
        const [sign, strength] = INFIX[node.op];
        const right = this.operand(node.b, this.phrases[node.b].strength === SIGNED ? ATOM : strength + 1);
        return [`${this.operand(node.a, strength)}${sign}${right}`, strength];
      }
      case "pown":
        return [`${this.operand(node.a, ATOM)}^${node.n < 0 ? `(${node.n})` : node.n}`, POWER];
      case "pow":
        return [`${this.operand(node.a, ATOM)}^${this.operand(node.b, ATOM)}`, POWER];
      case "apply": {
        const name = spellName(this.problem.unknowns?.[node.unknown].name ?? "");
        if (node.orders.length > 1 && node.orders.some((order) => order > 0)) {
          throw new SureboundError("unsupported", `a partial derivative of ${name} can only be written with diff`);
        }
        const args = node.args.map((arg) => this.text(arg)).reduce((list, text) => `${list}, ${text}`);
        return [`${name}${"'".repeat(node.orders[0])}(${args})`, ATOM];
      }
      case "diff":
        return this.call("diff", node.a, node.b, ...(node.n === 1 ? [] : [`${node.n}`]));
      case "integral":
        return this.call("integral", node.a, this.symbol(node.symbol), node.from, node.to);
      case "caputo":
      case "fractional_integral":
        return this.call(node.op, node.a, this.variable(node.variable), node.order);
      case "fractal_fractional":
        return this.call(node.op, node.a, this.variable(node.variable), node.order, node.rho);
      default:
        return this.call(node.op, ...operands(node));
    }
  }
}
