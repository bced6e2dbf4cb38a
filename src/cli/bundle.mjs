// Bundles the command into dist/command, in parts that load when a problem needs them. V8 keeps bytecode only for
// scripts, so each part is turned from an ES module into one function, which launch.ts calls.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build, transform } from "esbuild";

const FOLDER = "dist/command";

/** commander loads child_process for a feature that we do not use, and that costs every start 5 ms. */
const lazyChildProcess = {
  name: "lazy child_process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "lazy" } : undefined,
    );
    onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
    }));
  },
};

/** The JavaScript twin of a kernel is most of its size, and is read only where WebAssembly is missing. */
const twinsApart = {
  name: "twins apart",
  setup({ onLoad }) {
    onLoad({ filter: /kernels[\\/]generated[\\/].*\.js$/ }, ({ path }) => {
      const [twin, rest] = readFileSync(path, "utf8").split(/^(?=export default)/m);
      const name = `twin-${basename(path)}`;
      writeFileSync(`${FOLDER}/${name}`, `${twin}module.exports = scalar;\n`);
      return { contents: `const scalar = (imports) => __parts.require("./command/${name}")(imports);\n${rest}` };
    });
  },
};

/** An import becomes a constant, so it would not follow an export that is assigned again. */
const constantExports = {
  name: "constant exports",
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      /^export (let|var) /m.test(readFileSync(path, "utf8"))
        ? { errors: [{ text: `${path} exports a variable` }] }
        : null,
    );
  },
};

/** esbuild writes each import and export of its output at the start of a line, in one of these forms. */
async function asFunction(module) {
  const body = module
    .replace(/^import (".*");$/gm, "__parts.load($1);")
    .replace(/^import \* as (\S+) from (".*");$/gm, "const $1 = __parts.load($2);")
    .replace(/^import (\{[^}]*\}) from (".*");$/gm, (_, names, path) => {
      return `const ${names.replaceAll(" as ", ": ")} = __parts.load(${path});`;
    })
    .replace(/^export (\{[^}]*\});$/m, (_, names) => `return ${names.replace(/(\S+) as ([\w$]+)/g, "$2: $1")};`)
    .replace(/^export default (.*);$/m, "return { default: $1 };")
    .replace(/\bimport\(("[^"]*")\)/g, "__parts.import($1)");
  const left = /^(import|export)\b.*/m.exec(body);
  if (left) throw new Error(`the command's bundle cannot hold this: ${left[0]}`);
  const wrapped = `(function (__parts, require) { "use strict";\n${body}})`;
  const { code } = await transform(wrapped, { minifyWhitespace: true, lineLimit: 200, target: "es2022" });
  // Decoding UTF-8 is slow, and esbuild leaves it in regular expressions.
  return `${code.replace(/[^\t\n -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`)}\0`;
}

export async function bundleCommand(options) {
  mkdirSync(FOLDER, { recursive: true });
  const built = await build({
    ...options,
    entryPoints: ["src/cli/main.ts"],
    outdir: FOLDER,
    platform: "node",
    format: "esm",
    splitting: true,
    write: false,
    define: { "performance.now": "__parts.now", "import.meta.url": "__parts.chunkUrl" },
    outExtension: { ".js": ".part" },
    legalComments: "none",
    external: ["bullmq", "canvas", "highs", "ioredis", "piscina"],
    plugins: [lazyChildProcess, twinsApart, constantExports],
  });
  await Promise.all(built.outputFiles.map(async ({ path, text }) => writeFileSync(path, await asFunction(text))));
  return built;
}
