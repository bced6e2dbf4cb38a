// The last step of the build. V8 compiles a function when it is first called, so the command is run on the examples,
// and the bytecode of all that they called is kept for later starts.
import { readdirSync, rmSync } from "node:fs";
import { Parts } from "./launch.ts";

async function rehearse(): Promise<void> {
  const parts = new Parts(__dirname, require);
  const problems = readdirSync("examples").filter((name) => /\.(sb|bch|mps|smt2)$/.test(name));
  const brief = ["--threads", "1", "--time-limit", "0.1"];
  await parts.main(["run", ...problems.map((name) => `examples/${name}`), ...brief, "--json"]);
  const certificate = `${__dirname}/rehearsal.cert`;
  for (const problem of ["examples/constrained.sb", "examples/workshop.sb"]) {
    await parts.main(["run", problem, ...brief, "--certificate", certificate]);
    await parts.main(["check", problem, certificate]);
  }
  rmSync(certificate, { force: true });
  await parts.main(["eval", "exp(1/3)"]);
  parts.keepBytecode();
}

rehearse();
