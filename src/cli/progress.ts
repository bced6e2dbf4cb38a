import type { RunProgress } from "../model/call.ts";
import { progressText } from "../run/progress.ts";
import { stderr } from "./terminal.ts";

const QUIET_SECONDS = 0.5;
const CLEAR = "\r\x1b[K";

/** One line on stderr that is rewritten as a long run goes on. It shows only on a terminal. */
export class ProgressLine {
  private shown = false;

  update(progress: RunProgress): void {
    if (progress.seconds < QUIET_SECONDS || !process.stderr.isTTY || process.env.TERM === "dumb") return;
    stderr(CLEAR + progressText(progress).slice(0, (process.stderr.columns || 80) - 1));
    this.shown = true;
  }

  clear(): void {
    if (this.shown) stderr(CLEAR);
    this.shown = false;
  }
}
