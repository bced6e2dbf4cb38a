// Builds dist/: the command as CommonJS, which Node starts sooner, and the library in dist/lib as ES modules.
// `--types` adds the type declarations, which take longer than all the rest.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundleCommand } from "./src/cli/bundle.mjs";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
await import("./backends/kernels/build.mjs");
const require = createRequire(import.meta.url);
const manifest = require("./package.json");

const common = { bundle: true, target: "es2022", logLevel: "error", metafile: true };
const commonJs = { ...common, platform: "node", format: "cjs" };

/** The path of an entry's types mirrors that of its source. */
const entries = Object.values(manifest.exports)
  .filter((entry) => entry.types)
  .map((entry) => ({
    in: entry.types.replace("./dist/lib/types/", "").replace(".d.ts", ".ts"),
    out: basename(entry.default, ".js"),
  }));

function bundle() {
  return Promise.all([
    build({ ...commonJs, entryPoints: ["src/cli/surebound.ts"], outdir: "dist" }),
    bundleCommand(common),
    build({
      ...common,
      entryPoints: [...entries, { in: "src/node/thread-entry.ts", out: "thread" }],
      outdir: "dist/lib",
      format: "esm",
      splitting: true,
      chunkNames: "chunks/[name]-[hash]",
      packages: "external",
    }),
  ]);
}

/** The licences of the packages whose code is in the bundles. */
function notices(builds) {
  const inputs = builds.flatMap(({ metafile }) =>
    Object.values(metafile.outputs).flatMap((o) => Object.keys(o.inputs)),
  );
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notice = (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : license}\n`;
  };
  return [...folders]
    .sort()
    .map(notice)
    .join(`\n${"-".repeat(80)}\n`);
}

for (const stale of ["command", "lib"]) rmSync(join("dist", stale), { recursive: true, force: true });
mkdirSync("dist/lib", { recursive: true });
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
writeFileSync("dist/lib/package.json", '{ "type": "module", "sideEffects": false }\n');
writeFileSync("dist/NOTICES.txt", notices(await bundle()));
chmodSync("dist/surebound.js", 0o755);

await build({ ...commonJs, entryPoints: ["src/cli/rehearse.ts"], outdir: "dist" });
execFileSync(process.execPath, ["dist/rehearse.js"], { stdio: ["ignore", "ignore", "inherit"] });
rmSync("dist/rehearse.js");

if (process.argv.includes("--types")) {
  const flags = ["--emitDeclarationOnly", "--noCheck", "--incremental", "false", "--tsBuildInfoFile", "null"];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...flags, "--outDir", "dist/lib/types"], {
    stdio: "inherit",
  });
}
