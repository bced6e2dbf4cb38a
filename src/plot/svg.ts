import { parseHTML } from "linkedom";
import { draw } from "./draw.ts";
import type { Figure } from "./figure.ts";

/** A figure as the text of an SVG file, drawn without a browser. */
export function svgOf(figure: Figure): string {
  return `${draw(figure, parseHTML("<html></html>").document).outerHTML}\n`;
}
