import type { Ranges } from "../model/contractor.ts";
import { relativeWidth } from "./boxes.ts";

/** Neighbouring boxes become one while their hull stays narrower than this: a multiple root is then one box. */
const MAX_MERGED_WIDTH = 1e-2;

/** The hull of two boxes, if the gap between them is small beside their sizes and the hull is narrow. */
function merged(a: Ranges, b: Ranges, size: number): Ranges | undefined {
  const reach = 8 * (relativeWidth(a, size) + relativeWidth(b, size)) + 1e-7;
  for (let k = 0; k < 2 * size; k += 2) {
    if (Math.max(a[k] - b[k + 1], b[k] - a[k + 1]) > reach * Math.max(1, Math.abs(a[k]))) return undefined;
  }
  const hull = a.map((end, k) => (k % 2 === 0 ? Math.min(end, b[k]) : Math.max(end, b[k])));
  return relativeWidth(hull, size) <= MAX_MERGED_WIDTH ? hull : undefined;
}

/** Fewer boxes that cover `boxes`. */
export function pave(boxes: readonly Ranges[], size: number): Ranges[] {
  const narrow: Ranges[] = [];
  const wide: Ranges[] = [];
  for (const box of boxes) {
    if (!(relativeWidth(box, size) <= MAX_MERGED_WIDTH)) {
      wide.push(box);
      continue;
    }
    let grown = box;
    for (let k = narrow.length - 1; k >= 0; k--) {
      const hull = merged(grown, narrow[k], size);
      if (!hull) continue;
      grown = hull;
      narrow.splice(k, 1);
      k = narrow.length;
    }
    narrow.push(grown);
  }
  return [...narrow, ...wide];
}
