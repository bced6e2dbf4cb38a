import type { Structure } from "../analysis/structure.ts";
import type { Mesh } from "../quadrature/integrator.ts";
import { type Profile, roughSide } from "./profile.ts";

interface Piece {
  readonly from: number;
  readonly to: number;
  readonly size: number;
}

/** The ratio of the lengths of neighbouring pieces of a graded mesh, and the rate at which series converge on them. */
const RATIO = 0.2;
const LAYER_RATE = Math.log((1 + Math.sqrt(RATIO)) / (1 - Math.sqrt(RATIO)));
/** The nodes in the piece that touches a singular point. */
const TIP_SIZE = 5;
const ROUNDING = 2 ** -52;

const clamp = (x: number, low: number, high: number): number => Math.max(low, Math.min(high, Math.ceil(x)));

/** Decides, piece by piece along one axis, between a higher degree, a cut in the middle and a graded mesh. */
export class Refiner {
  private readonly structure: Structure;
  private readonly axis: number;
  /** For each side of a point that the mesh is graded towards: the layers last added, and the error before them. */
  private readonly history = new Map<string, { readonly layers: number; readonly error: number }>();

  constructor(structure: Structure, axis: number) {
    this.structure = structure;
    this.axis = axis;
  }

  /** The next mesh, given the error that each piece of `mesh` causes and the profiles of a richer solution. */
  refine(mesh: Mesh, errors: readonly number[], profiles: readonly Profile[], target: number): Mesh {
    const pieces = mesh.sizes.flatMap((size, k) => {
      const piece = { from: mesh.breaks[k], to: mesh.breaks[k + 1], size };
      return errors[k] <= target ? [piece] : this.improve(piece, errors[k], profiles[k], target, mesh.sizes.length);
    });
    return { breaks: [0, ...pieces.map(({ to }) => to)], sizes: pieces.map(({ size }) => size) };
  }

  private improve(piece: Piece, error: number, profile: Profile, target: number, count: number): Piece[] {
    const { envelope, roughest, range } = profile;
    const { directions, spans } = this.structure;
    const [size, richer] = [piece.size, envelope.length];
    const significant = envelope.findLastIndex((c) => c > 2 * ROUNDING * envelope[0]) + 1;
    const swamped = range > 100 && range * ROUNDING > target;
    if (significant <= richer - 2)
      return swamped ? this.halves(piece, size) : [{ ...piece, size: Math.max(size, significant) }];

    const [middle, last] = [(richer - 2) >> 1, richer - 2];
    const fall = Math.log(envelope[middle] / envelope[last]);
    const [rate, digits] = [fall / (last - middle), Math.log(error / target)];
    const side = roughSide(roughest);
    const { singular } = directions[this.axis];
    const hinted = [-1, 1].filter((s) => singular.includes(s < 0 ? piece.from : piece.to));
    const graded = [-1, 1].find((s) => this.history.has(`${s < 0 ? piece.from : piece.to} ${s}`));
    const suspect = hinted.length > 0 || graded !== undefined;
    // Next to a branch point the coefficients fall like a power of the degree, and the errors like one power less.
    const power = fall / Math.log((last + 2) / (middle + 2)) - 1;
    const algebraic = size * Math.exp(digits / Math.max(power, 0.1));
    const geometric = size + (1.15 * digits) / rate + 1;
    const wanted = suspect && (side !== 0 || graded !== undefined) ? algebraic : geometric;
    const alone = count === 1;
    const most = graded !== undefined ? 16 : spans.length > 1 ? 48 : alone ? 64 : 36;
    if (wanted <= most && !swamped) {
      // One polynomial in one variable costs so little that it may as well be right to the last digit.
      const generous = alone && spans.length === 1 ? Math.min(size + Math.log(error / ROUNDING) / rate, 40) : 0;
      return [
        { ...piece, size: clamp(Math.max(Math.min(wanted, geometric * 1.3), generous), size + 1, 2 * richer + 4) },
      ];
    }
    // The first coefficients of an entire function say little of the later ones.
    if (alone && size < 24 && !(suspect && side !== 0) && hinted.length < 2) return [{ ...piece, size: 2 * size }];
    const end = side < 0 ? piece.from : piece.to;
    const towards =
      graded ??
      (hinted.length === 1 && side !== -hinted[0] && fall > 1
        ? hinted[0]
        : end === 0 || end === spans[this.axis].length
          ? side
          : 0);
    if (towards !== 0 && (side === towards || fall > 1))
      return this.layers(piece, towards, error, target, hinted.includes(towards));
    return this.halves(piece, clamp(size + digits / (2 * rate + 1), 8, Math.max(size, 20)));
  }

  /** Whether a piece of this length can lie at `at` without its nodes running together or its derivatives overflowing. */
  private fits(length: number, at: number): boolean {
    const order = Math.max(2, ...this.structure.directions[this.axis].smoothness);
    return length > 2 ** -42 * at && length > this.structure.spans[this.axis].length * 10 ** (-240 / order);
  }

  private halves(piece: Piece, size: number): Piece[] {
    const { from, to } = piece;
    const middle = (from + to) / 2;
    if (!this.fits(to - middle, to)) return [piece];
    return [
      { from, to: middle, size },
      { from: middle, to, size },
    ];
  }

  /** Grades a piece towards one end, as deep as the fall of the error over the last layers says, with falling degrees. */
  private layers(piece: Piece, side: number, error: number, target: number, hinted: boolean): Piece[] {
    const [point, far] = side < 0 ? [piece.from, piece.to] : [piece.to, piece.from];
    const before = this.history.get(`${point} ${side}`);
    const gain = before ? Math.max(Math.log(before.error / error) / before.layers, 0) : 0;
    const digits = Math.log(error / target);
    let layers = before ? clamp(digits / gain + 0.5, 1, (hinted ? 6 : 2) * before.layers) : hinted ? 3 : 1;
    while (layers > 0 && !this.fits(Math.abs(far - point) * RATIO ** layers, point)) layers--;
    if (layers === 0) return [piece];
    const tip = hinted ? TIP_SIZE : Math.min(piece.size, 16);
    // A tip of fewer nodes has a larger error, which must not pass for a slow fall.
    this.history.set(`${point} ${side}`, { layers, error: error * Math.min(piece.size / tip, 4) });
    const cuts = Array.from({ length: layers + 1 }, (_, k) => (k === 0 ? far : point + (far - point) * RATIO ** k));
    const pieces = cuts.map((cut, k) => {
      const size = k === layers ? tip : clamp((digits + 2 - gain * k) / LAYER_RATE, TIP_SIZE - 1, 32);
      const inner = cuts[k + 1] ?? point;
      return { from: Math.min(cut, inner), to: Math.max(cut, inner), size };
    });
    return side < 0 ? pieces.reverse() : pieces;
  }
}
