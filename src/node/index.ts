export { checkFile } from "./check.ts";
export { readProblem } from "./problem.ts";
export { type NodeRunOptions, run } from "./run.ts";
