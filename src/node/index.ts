export { checkFile } from "./check.ts";
export { readProblem } from "./input.ts";
export { type NodeRunOptions, run } from "./run.ts";
