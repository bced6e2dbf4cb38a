// The last step of the build. V8 compiles a function when it is first called, so the command is run on a few small
// problems, and the bytecode of all that they called is kept for later starts.
import { writeFileSync } from "node:fs";
import { launch } from "./launch.ts";

const PROBLEMS = ["himmelblau", "constrained", "curves", "workshop"].map((name) => `examples/${name}.sb`);

const { main, script } = launch(__dirname, require);
main(["run", ...PROBLEMS, "--json", "--threads", "1", "--time-limit", "0.2"]).then(() =>
  writeFileSync(`${__dirname}/command.cache`, script.createCachedData()),
);
