// Runs the suites in bench/suites, each in a process of its own: all of them, or those named.
//   npm run bench [-- SUITE...]
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const all = readdirSync("bench/suites")
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -3));
const asked = process.argv.slice(2);
const missing = asked.filter((name) => !all.includes(name));
if (missing.length > 0) {
  console.error(`no suite ${missing.join(", ")}; there are: ${all.join(", ")}`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const name of asked.length > 0 ? asked : all) {
  const outfile = `dist/bench/${name}.mjs`;
  const contents = `import suite from "./bench/suites/${name}.ts"; await suite();`;
  const options = { bundle: true, format: "esm", platform: "node", packages: "external", logLevel: "error" };
  buildSync({ ...options, stdin: { contents, resolveDir: "." }, outfile });
  console.log(`\n## ${name}\n`);
  if (spawnSync(process.execPath, [outfile], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
