// Runs the scripts in this folder: all of them, or those named.
//   npm run proofs [-- NAME...]
import { readdirSync } from "node:fs";

const all = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".mjs") && !["run.mjs", "certify.mjs"].includes(file))
  .map((file) => file.slice(0, -".mjs".length));
const asked = process.argv.slice(2);
const missing = asked.filter((name) => !all.includes(name));
if (missing.length > 0) {
  console.error(`no script ${missing.join(", ")}; there are: ${all.join(", ")}`);
  process.exit(2);
}

for (const name of asked.length > 0 ? asked : all) {
  try {
    await import(`./${name}.mjs`);
  } catch (error) {
    console.error(`${name} FAILED: ${error.message}`);
    process.exitCode = 1;
  }
}
