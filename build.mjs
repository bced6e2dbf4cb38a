// Builds dist/: the command as CommonJS, which Node starts sooner, and the library in dist/lib as ES modules.
// `--types` adds the type declarations, which take longer than all the rest.
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

process.chdir(import.meta.dirname ?? new URL(".", import.meta.url).pathname);
await import("./backends/kernels/build.mjs");
const manifest = JSON.parse(readFileSync("package.json", "utf8"));

const pending = {
  name: "pending",
  setup(build) {
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) =>
      existsSync(join(resolveDir, path)) ? undefined : { path: join(resolveDir, path), namespace: "pending" },
    );
    build.onLoad({ filter: /./, namespace: "pending" }, ({ path }) => ({
      contents: `module.exports = {}; throw new Error(${JSON.stringify(`${path} is not written yet`)});`,
    }));
  },
};
const common = { bundle: true, target: "es2022", logLevel: "error", plugins: [pending] };
const forNode = { ...common, platform: "node", format: "cjs", supported: { "dynamic-import": false } };

const entries = Object.keys(manifest.exports)
  .filter((entry) => !entry.endsWith(".json"))
  .map((entry) => ({
    in: join(entry === "./backends" ? "" : "src", entry, "index.ts"),
    out: entry.slice(2) || "index",
  }))
  .filter((entry) => existsSync(entry.in));

// V8 checks no more of a source than its length, so bytecode must never outlive the bundle that it was made from.
for (const stale of ["command.cache", "lib"]) rmSync(join("dist", stale), { recursive: true, force: true });
mkdirSync("dist/lib", { recursive: true });
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
writeFileSync("dist/lib/package.json", '{ "type": "module", "sideEffects": false }\n');

await Promise.all([
  build({ ...forNode, entryPoints: ["src/cli/surebound.ts"], outdir: "dist" }),
  build({
    ...forNode,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/command.js",
    external: ["bullmq", "highs", "ioredis", "piscina"],
    banner: { js: '(function (module, require, __filename) { "use strict";' },
    footer: { js: "})" },
  }),
  build({
    ...common,
    entryPoints: entries,
    outdir: "dist/lib",
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    packages: "external",
  }),
]);
chmodSync("dist/surebound.js", 0o755);
