// Builds the playground into dist/playground, which any static server can host, and serves it on loopback.
//   npm run playground [-- PORT]      (0 picks a free port)
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await import("../backends/kernels/build.mjs");

const examples = [
  ["A minimum with four minimisers", "himmelblau"],
  ["A minimum that local solvers miss", "needle"],
  ["A minimum under constraints", "constrained"],
  ["A long search", "ripples"],
  ["A proof", "motzkin"],
  ["A counterexample", "counterexample"],
  ["Every solution of a system", "curves"],
  ["A linear program", "workshop"],
  ["A stability margin", "stability"],
  ["A Lyapunov function", "lyapunov"],
  ["A differential equation", "bratu"],
].map(([title, name]) => [title, readFileSync(`examples/${name}.sb`, "utf8")]);

const builder = await context({
  entryPoints: ["index.html", "style.css", "page.ts", "worker.ts"].map((file) => `playground/${file}`),
  outdir: "dist/playground",
  loader: { ".html": "copy" },
  define: { EXAMPLES: JSON.stringify(examples) },
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
  logLevel: "error",
});
await builder.rebuild();
const asked = process.argv[2];
const { port } = await builder.serve({ host: "127.0.0.1", port: asked && Number(asked), servedir: "dist/playground" });
console.log(`The playground is at http://127.0.0.1:${port}/`);
