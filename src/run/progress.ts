import { decimalDown, decimalUp } from "../../backends/decimal.ts";
import type { RunProgress } from "../model/call.ts";

const DIGITS = 9;

/** The time, bounds, gap and boxes on one short line. The bounds are rounded outwards here too. */
export function progressText({ seconds, lower = -Infinity, upper = Infinity, boxes, open }: RunProgress): string {
  const gap = upper - lower;
  const parts = [
    `${seconds.toFixed(1)} s`,
    (Number.isFinite(lower) || Number.isFinite(upper)) &&
      `[${decimalDown(lower, DIGITS)}, ${decimalUp(upper, DIGITS)}]`,
    Number.isFinite(gap) && `gap ${gap.toExponential(1)}`,
    boxes !== undefined && `${boxes} boxes`,
    open !== undefined && `${open} open`,
  ];
  return parts.filter(Boolean).join("  ");
}
