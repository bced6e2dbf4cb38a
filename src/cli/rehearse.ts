// The last step of the build. V8 compiles a function when it is first called, so the command is run on the examples,
// and the bytecode of all that they called is kept for later starts.
import { rmSync } from "node:fs";
import { Parts } from "./launch.ts";

const CERTIFICATE = `${__dirname}/rehearsal.cert`;
const run = (...names: string[]): string[] => [
  ...["run", ...names.map((name) => `examples/${name}`)],
  ...["--threads", "1", "--time-limit", "1", "--json"],
];

/**
 * Bytecode that a run does not call still costs it time to load. So a part keeps only what the first act to load it
 * called, and the commonest problems come first.
 */
const ACTS = [
  [run("himmelblau.sb", "constrained.sb", "curves.sb", "linkage.bch")],
  [run("blend.mps", "workshop.sb")],
  [run("disc.smt2", "stability.sb", "lyapunov.sb", "bratu.sb"), ["eval", "exp(1/3)"]],
  ["curves.sb", "workshop.sb"].flatMap((name) => [
    [...run(name), "--certificate", CERTIFICATE],
    ["check", `examples/${name}`, CERTIFICATE, "--threads", "1"],
  ]),
];

async function rehearse(): Promise<void> {
  const parts = new Parts(__dirname, require);
  for (const act of ACTS) {
    for (const args of act) await parts.main(args);
    parts.keepBytecode();
  }
  rmSync(CERTIFICATE, { force: true });
}

rehearse();
