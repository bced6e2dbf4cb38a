#!/usr/bin/env node
import { EXIT } from "./exit.ts";
import { Parts } from "./launch.ts";

// Node's own exit codes would read as answers: 1 for a stray exception, and 0 for a promise that never settles.
process.exitCode = EXIT.internal;
process.on("uncaughtException", (error) => {
  console.error("surebound: internal failure; nothing is claimed\n", error);
  process.exit(EXIT.internal);
});

new Parts(__dirname, require).main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
