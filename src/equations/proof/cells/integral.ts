import { interval as I, type Interval } from "../../../../backends/interval.ts";
import { centre, magnitude, spread } from "../slack.ts";
import { type CellOperator, emptyEnvelope, finished, valueOfMean } from "./envelope.ts";
import type { Mesh } from "./mesh.ts";

/**
 * The integral over t from 0, as a function or at one `point`. It is t times Hardy's average, but its bounds are tighter
 * than those of that product. An oscillation integrates to 0 over its cell [a, b], and up to t to at most
 * min(t - a, b - t) times the wobble, whose mean is a quarter of the width.
 */
export function integralCells(mesh: Mesh, point?: Interval): CellOperator {
  const widths = Float64Array.from(mesh.widths, centre);
  const [reaches, leaks] = [widths.map((width) => width / 2), widths.map((width) => width / 4)];
  const slips = new Float64Array(mesh.size);
  const cell = point && mesh.cellOf(point);
  if (point && cell !== undefined) {
    const reach = I.sub(point, mesh.nodes[cell]);
    [reaches[cell], slips[cell]] = [centre(reach), spread(reach)];
    leaks[cell] = Math.min(magnitude(reach), magnitude(I.sub(mesh.nodes[cell + 1], point)));
  }
  const operator: CellOperator = {
    apply(means) {
      const out = new Float64Array(means.length);
      for (let i = 0, value = 0; i < out.length; i++) {
        out[i] = value + reaches[i] * means[i];
        value += widths[i] * means[i];
      }
      return out;
    },
    bound(f) {
      const out = emptyEnvelope(mesh.size);
      for (let i = 0, main = 0, error = 0, size = 0; i < mesh.size; i++) {
        out.main[i] = main + reaches[i] * f.main[i];
        out.error[i] = error + reaches[i] * f.error[i] + leaks[i] * f.wobble[i] + slips[i] * f.size[i];
        out.wobble[i] = (widths[i] / 2) * f.size[i];
        main += widths[i] * f.main[i];
        error += widths[i] * f.error[i];
        size += widths[i] * f.size[i];
        out.size[i] = size;
      }
      return finished(out);
    },
  };
  return cell === undefined ? operator : valueOfMean(operator, cell);
}
