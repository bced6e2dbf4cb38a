// What is released has to keep working, so any change to it shows up here. To accept one: npm run test:release -- -u
import { join } from "node:path";
import ts from "typescript";
import { expect, inject, test } from "vitest";
import { ENTRIES, manifest, succeed } from "./install.ts";

const packed = inject("packed");
const home = join(packed, "node_modules/surebound");
const files = ENTRIES.map((entry) => join(home, manifest.exports[entry.replace("surebound", ".")].types));
const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (file: string) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file) as ts.Node) as ts.Symbol)
    .sort((a, b) => (a.name < b.name ? -1 : 1));

/** The statements of ours that declare `symbol`. */
function statementsOf(symbol: ts.Symbol): ts.Node[] {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent) && node.parent.fileName.includes("/dist/lib/"));
}

/** Every declaration that the exports are, or mention. */
function declarations(): string[] {
  const found = new Set(files.flatMap(exportsOf).map(resolved).flatMap(statementsOf));
  const visit = (node: ts.Node) => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    for (const statement of symbol ? statementsOf(resolved(symbol)) : []) found.add(statement);
    ts.forEachChild(node, visit);
  };
  for (const statement of found) visit(statement);
  return [...found]
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .map((text) => text.replace(/^(export )?(declare )?/, "").replace(/import\("[^"]*"\)\.|^ *private .*\n/gm, ""))
    .sort();
}

test("the library is as released", async () => {
  const names = ENTRIES.map((entry, k) => [entry, ...exportsOf(files[k]).map(({ name }) => `  ${name}`)].join("\n"));
  await expect(`${[...names, ...declarations()].join("\n\n")}\n`).toMatchFileSnapshot("snapshots/library.txt");
});

test("every export has a doc comment", () => {
  const bare = files.flatMap(exportsOf).filter((symbol) => !resolved(symbol).getDocumentationComment(checker).length);
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test("a name means one thing in all entries", () => {
  const meanings = new Map<string, Set<ts.Symbol>>();
  for (const symbol of files.filter((file) => !file.includes("/node/")).flatMap(exportsOf)) {
    meanings.set(symbol.name, (meanings.get(symbol.name) ?? new Set()).add(resolved(symbol)));
  }
  expect([...meanings].filter(([, symbols]) => symbols.size > 1).map(([name]) => name)).toEqual([]);
});

test("the commands and flags are as released", async () => {
  const help = (...args: string[]) => succeed(packed, "node_modules/.bin/surebound", ...args, "--help");
  const commands = [
    ...help()
      .split("Commands:")[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  const lines = commands.flatMap((name) => help(name).match(/^Usage: .*|^ {2}-\S+( \S+)?/gm));
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("snapshots/commands.txt");
});

test("the JSON fields are as released", async () => {
  const { default: schema } = await import(join(home, "result.schema.json"), { with: { type: "json" } });
  const fields = Object.entries({ ...schema.properties, ...schema.$defs }).map(
    ([name, rule]) => `${name} ${JSON.stringify(rule, (key, value) => (key === "description" ? undefined : value))}\n`,
  );
  await expect(fields.join("")).toMatchFileSnapshot("snapshots/fields.txt");
});
