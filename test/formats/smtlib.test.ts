import { describe, expect, test } from "vitest";
import { SureboundError } from "../../backends/error.ts";
import { commandsIn } from "../../src/formats/smtlib/commands.ts";
import { errorReply, Interpreter } from "../../src/formats/smtlib/interpreter.ts";
import { parseSmtlib } from "../../src/formats/smtlib/parse.ts";
import { LIMITS, limitError } from "../../src/model/limits.ts";
import { finish } from "../../src/model/work.ts";
import { solveFormula } from "../../src/search/sat/goal.ts";
import { asserting } from "../sat/support.ts";
import { content, refusal } from "./support.ts";

/** The replies to a script, each on one line. */
function replies(script) {
  const interpreter = new Interpreter("1.2.3");
  const context = { tolerance: 1e-8, certify: false, counts: {}, stopped: () => undefined };
  return [...commandsIn([script])].flatMap((source) => {
    try {
      const reply = interpreter.execute(source);
      if (typeof reply !== "object") return reply?.replace(/\s*\n\s*/g, " ") ?? [];
      return interpreter.settle({ ...finish(solveFormula(reply, context)).answer, stats: { seconds: 0 } }).status;
    } catch (error) {
      if (!(error instanceof SureboundError)) throw error;
      return errorReply(error);
    }
  });
}

const X = "(declare-const x Real)";
const error = (part) => expect.stringMatching(new RegExp(`^\\(error "line \\d+ column \\d+: .*${part}.*"\\)$`));
const numbered = (count, make) => Array.from({ length: count }, (_, k) => make(k)).join("");

describe("terms", () => {
  test.each([
    ["(- 10 1 2)", "7.0"],
    ["(/ 1 2 (- 3))", "(- (/ 1.0 6.0))"],
    ["(+ 0.1 2e-1 -1)", "(- (/ 7.0 10.0))"],
    ["(let ((x 1) (y x)) (+ x y))", "4.0"],
    ["(+ (let ((x 1)) x) x)", "4.0"],
    ["(f 1 x)", "(- 2.0)"],
    ["(let ((x 100)) (g 1))", "(- 5.0)"],
    ["(^ x (- 2))", "(/ 1.0 9.0)"],
    ["x²", "9.0"],
    ["|x|", "3.0"],
    ["(sqrt (* x x))", "3.0"],
    ["(=> false false false)", "true"],
    ["(xor true true true)", "true"],
    ["(distinct 1 x 1)", "false"],
    ["(< 1 x 2)", "false"],
    ["(ite (> x 0) (as x Real) 0)", "3.0"],
  ])("%s is %s", (term, value) => {
    const definitions = "(define-fun f ((a Real) (x Real)) Real (- a x)) (define-fun g ((a Real)) Real (f (f a x) x))";
    const script = `${X}${definitions}(assert (= x 3))(check-sat)(get-value (${term}))`;
    expect(replies(script)).toEqual(["sat", `((${term} ${value}))`]);
  });

  test("names of built-in functions, and odd ones, can be declared", () => {
    const names = ["pi", "exp", "__proto__", "constructor", "|a (b;|", "?v_0", "x!"];
    const script = names.map((name, k) => `(declare-fun ${name} () Real)(assert (= ${name} ${k}))`).join("");
    const model = names.map((name, k) => `(define-fun ${name} () Real ${k}.0)`).join(" ");
    expect(replies(`${script}(check-sat)(get-model)`)).toEqual(["sat", `( ${model} )`]);
  });

  test.each([
    ["(> 2x 0)", 'syntax 2:12 "2x" is not a number: write a product as (* 2 x)'],
    ["(> x 0,5)", 'syntax 2:14 the number "0,5" has a comma'],
    ["(> (sine x) 0)", 'name 2:13 "sine" is not declared; did you mean "sin"?'],
    ["(+ x 1)", "value 2:9 expected a term of sort Bool, found one of sort Real"],
    ["(= x true)", "value 2:14 expected a term of sort Real"],
    ["(not true true)", 'syntax 2:10 "not" takes 1 argument, not 2'],
    ["(let ((a 1) (a 2)) true)", 'name 2:22 "a" is bound twice'],
    ["(forall ((y Real)) true)", 'unsupported 2:10 "forall" is not supported'],
    ["(> (^ x 0.5) 0)", "unsupported 2:13 an exponent must be a whole number"],
    ["(> x 0", 'syntax 2:1 this "(" is never closed'],
    ["(> |x 0)", "syntax 2:12 this quoted name is never closed"],
  ])("%s is refused", (formula, message) => {
    expect(refusal(() => parseSmtlib(`${X}\n(assert ${formula})(check-sat)`))).toContain(message);
  });
});

describe("commands", () => {
  test("a level takes its assertions and declarations with it", () => {
    const script = `${X}(assert (> x 0))(push 2)(declare-const y Real)(assert (< x y 0))(check-sat)
      (pop 1)(check-sat)(assert (> y 0))(declare-const y Bool)(assert (and y (not y)))(check-sat)(pop 2)(pop 1)
      (check-sat-assuming ((< x 0)))(check-sat)(get-assertions)(reset-assertions)(assert (> x 0))`;
    expect(replies(script)).toEqual([
      ...["unsat", "sat", error("not declared"), "unsat", error("cannot pop 2")],
      ...["unsat", "sat", "((> x 0))", error("not declared")],
    ]);
  });

  test("global declarations stay", () => {
    const script = `(set-option :global-declarations true)(push 1)${X}(define-fun y () Real (+ x 1))(pop 1)`;
    expect(replies(`${script}(assert (distinct y (+ x 1)))(check-sat)`)).toEqual(["unsat"]);
  });

  test("with :print-success each command has exactly one reply", () => {
    const script = `(set-option :print-success true)(set-logic QF_NRA)(set-info :a |b|)(set-option :x 1)${X}${X}
      (echo "a ""b"")")(get-info :version)(get-option :print-success)(check-sat)(exit)`;
    expect(replies(script)).toEqual([
      ...["success", "success", "success", "unsupported", "success", error("already declared")],
      ...['"a ""b"")"', '(:version "1.2.3")', "true", "sat", "success"],
    ]);
  });

  test("the status that a script claims changes nothing", () => {
    expect(replies(`(set-info :status sat)${asserting("(< x x)")}`)).toEqual(["unsat"]);
    expect(content(parseSmtlib(`(set-info :status unsat)${asserting("p")}`))).toBe(
      content(parseSmtlib(asserting("p"))),
    );
  });

  test("there is a model only after sat, and until the assertions change", () => {
    const script = `${X}(get-model)(assert (! (= x 1) :named a))(check-sat)(get-assignment)(get-info :reason-unknown)
      (assert (not a))(get-value (x))(check-sat)(get-model)`;
    const [none, reason] = [error("no model"), error("no reason")];
    expect(replies(script)).toEqual([none, "sat", "((a true))", reason, none, "unsat", none]);
  });

  test("sat is not said of a script with an assertion that is not supported, but unsat is", () => {
    const script = `${X}(declare-const n Int)(check-sat)(push 1)(assert (> n n))(check-sat)(get-info :reason-unknown)
      (assert (> x x))(check-sat)(pop 1)(check-sat)`;
    expect(replies(script)).toEqual([
      ...[error("Int"), "sat", error("not supported"), "unknown"],
      ...[expect.stringMatching(/^\(:reason-unknown ".*refused/), "unsat", "sat"],
    ]);
  });

  test("reading goes on after text that is no command", () => {
    const found = replies(`) junk\n(asert true)()(check-sat)(assert`);
    expect(found).toEqual([
      error("closes nothing"),
      error("did you mean"),
      error("name"),
      "sat",
      error("never closed"),
    ]);
  });

  test("commands are the same however their text is cut", () => {
    const text = `; (a\n(set-info :a |)\n;|) (echo "(""") stray\n(assert ; )\n true)(exit`;
    const whole = [...commandsIn([text])];
    expect(whole.map(({ line, column }) => `${line}:${column}`)).toEqual(["2:1", "3:5", "3:18", "4:1", "5:7"]);
    expect([...commandsIn(text)]).toEqual(whole);
  });
});

describe("models", () => {
  test("an irrational value is an interval, and what that leaves open is an error", () => {
    const asked = "(get-value (x))(get-value ((> x 1.4) (= (* x x) 2)))(get-value ((= (* x x x) (* 2 x))))";
    const [, value, ...rest] = replies(asserting("(= (* x x) 2)", "(> x 0)") + asked);
    expect(value).toMatch(/^\(\(x \(interval 1\.41421356237\d+ 1\.41421356237\d+\)\)\)$/);
    expect(rest).toEqual(["(((> x 1.4) true) ((= (* x x) 2) true))", error("do not decide")]);
  });

  test("division by zero has one value for each numerator", () => {
    const script = `${asserting("(= x 2)", "(= y 0)", "(= (/ x y) 7)")}(get-value ((/ 2 0) (/ (+ 1 1) (* x y)) (/ 3 y)))`;
    expect(replies(script)).toEqual(["sat", "(((/ 2 0) 7.0) ((/ (+ 1 1) (* x y)) 7.0) ((/ 3 y) 0.0))"]);
  });
});

describe("size", () => {
  test("the deepest nesting and a long sum are read", () => {
    const depth = LIMITS.nesting - 4;
    const lets = `${numbered(depth, () => "(let ((x (+ x 1))) ")}(> x 0)${")".repeat(depth)}`;
    expect(parseSmtlib(asserting(lets)).nodes.length).toBeGreaterThan(depth);
    expect(parseSmtlib(asserting(`(> (+${" x".repeat(100_000)}) 0)`)).nodes.length).toBeGreaterThan(99_999);
  });

  test.each([
    ["nesting", asserting(`${"(not ".repeat(LIMITS.nesting)}p${")".repeat(LIMITS.nesting)}`)],
    ["digits", asserting(`(let ((a 3)) ${"(let ((a (* a a))) ".repeat(40)}(> a x)${")".repeat(41)}`)],
    ["operations", asserting(`(distinct ${numbered(5000, (k) => ` ${k}`)})`)],
    ["power", asserting("(> (^ x 1000001) 0)")],
  ])("%s is not got round", (limit, script) => {
    expect(() => parseSmtlib(script)).toThrow(limitError(limit).message);
  });
});
