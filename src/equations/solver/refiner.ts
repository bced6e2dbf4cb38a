import type { Structure } from "../analysis/structure.ts";
import type { Mesh } from "../quadrature/integrator.ts";
import { type Profile, roughSide, swampingOf } from "./profile.ts";

interface Piece {
  readonly from: number;
  readonly to: number;
  readonly size: number;
}

/** One side of a point that the mesh is graded towards: the layers last added, and the tip as it was before them. */
interface Grading {
  readonly layers: number;
  readonly error: number;
  readonly height: number;
}

/** A mesh that remembers how it was graded. */
export interface GradedMesh extends Mesh {
  readonly gradings?: ReadonlyMap<string, Grading>;
  /** Singular points towards which an unknown grows without bound. Errors count for less next to them. */
  readonly unbounded?: readonly number[];
}

/** The ratio of the lengths of neighbouring pieces of a graded mesh, and the rate at which series converge on them. */
const RATIO = 0.2;
const LAYER_RATE = 0.96;
/** The nodes in the piece that touches a singular point. */
const TIP_SIZE = 5;
const ROUNDING = 2 ** -52;

const clamp = (x: number, low: number, high: number): number => Math.max(low, Math.min(high, Math.ceil(x)));
const endOf = (piece: Piece, side: number): number => (side < 0 ? piece.from : piece.to);

/** One refinement of one axis. It decides for each piece between another degree, a cut in the middle and grading. */
export class Refiner {
  private readonly structure: Structure;
  private readonly axis: number;
  private readonly mesh: GradedMesh;
  /** The error that a piece may cause. */
  private readonly target: number;
  private readonly gradings: Map<string, Grading>;
  private readonly unbounded: Set<number>;

  constructor(structure: Structure, axis: number, mesh: GradedMesh, target: number) {
    this.structure = structure;
    this.axis = axis;
    this.mesh = mesh;
    this.target = target;
    this.gradings = new Map(mesh.gradings);
    this.unbounded = new Set(mesh.unbounded);
  }

  /** The next mesh, given the error that each piece causes and the profiles of a richer solution. */
  refine(errors: readonly number[], profiles: readonly Profile[]): GradedMesh {
    const { mesh, target, gradings } = this;
    const pieces = mesh.sizes.flatMap((size, k) => {
      const piece = { from: mesh.breaks[k], to: mesh.breaks[k + 1], size };
      return Math.max(errors[k], swampingOf(profiles[k].range)) > target
        ? this.improve(piece, errors[k], profiles[k])
        : [this.thinned(piece, errors[k], profiles[k])];
    });
    const breaks = [0, ...pieces.map(({ to }) => to)];
    return { breaks, sizes: pieces.map(({ size }) => size), gradings, unbounded: [...this.unbounded] };
  }

  /** A piece that is far more accurate than it need be gives up some nodes. */
  private thinned(piece: Piece, error: number, { envelope }: Profile): Piece {
    if (this.mesh.sizes.length === 1) return piece;
    const amplification = Math.max(1, error / (envelope[piece.size] + Number.MIN_VALUE));
    const needed = envelope.findIndex((c) => c * amplification <= this.target / 10);
    return needed < 0 ? piece : { ...piece, size: Math.min(piece.size, Math.max(needed, TIP_SIZE, piece.size >> 1)) };
  }

  private improve(piece: Piece, error: number, profile: Profile): Piece[] {
    const { envelope, roughest, range } = profile;
    const { directions, spans } = this.structure;
    const [size, richer] = [piece.size, envelope.length];
    const significant = envelope.findLastIndex((c) => c > 2 * ROUNDING * envelope[0]) + 1;
    const swamped = swampingOf(range) > this.target;
    if (significant <= richer - 2)
      return swamped ? this.halves(piece, size) : [{ ...piece, size: Math.max(size, significant) }];

    const [middle, last] = [(richer - 2) >> 1, richer - 2];
    const fall = Math.log(envelope[middle] / envelope[last]);
    const [rate, digits] = [fall / (last - middle), Math.log(error / this.target)];
    const side = roughSide(roughest);
    const hinted = [-1, 1].filter((s) => directions[this.axis].singular.includes(endOf(piece, s)));
    const graded = [-1, 1].find((s) => this.gradings.has(`${endOf(piece, s)} ${s}`));
    const tip = graded !== undefined && (hinted.includes(graded) || (side === graded && fall < 4));
    const suspect = tip || hinted.includes(side) || hinted.length === 2;
    // Next to a branch point the coefficients fall like a power of the degree, and the errors like one power less.
    const power = fall / Math.log((last + 2) / (middle + 2)) - 1;
    const geometric = size + (spans.length > 1 ? digits / rate : (1.15 * digits) / rate + 1);
    const wanted = suspect ? size * Math.exp(digits / Math.max(power, 0.1)) : geometric;
    const alone = this.mesh.sizes.length === 1;
    const most = tip ? 16 : spans.length > 1 ? 48 : alone ? 64 : 36;
    if (wanted <= most && !swamped) {
      // One polynomial in one variable costs so little that it may as well be right to the last digit.
      const generous = alone && spans.length === 1 ? Math.min(size + Math.log(error / ROUNDING) / rate, 40) : 0;
      return [
        { ...piece, size: clamp(Math.max(Math.min(wanted, geometric * 1.3), generous), size + 1, 2 * richer + 4) },
      ];
    }
    // The first coefficients of an entire function say little of the later ones.
    if (alone && size < 24 && !suspect) return [{ ...piece, size: 2 * size }];

    const outer = [-1, 1].filter((s) => endOf(piece, s) === (s < 0 ? 0 : spans[this.axis].length));
    const sides = hinted.length === 2 && side === 0 ? hinted : [graded ?? hinted.find((s) => s !== -side) ?? side];
    if (sides.length === 1 && fall > 1 && (graded !== undefined || [...hinted, ...outer].includes(sides[0]))) {
      return this.layers(piece, sides[0], error, profile);
    }
    const halves = this.halves(piece, clamp(size + digits / (2 * rate + 1), 8, Math.max(size, 20)));
    if (halves.length === 1) return halves;
    // A boundary layer that is far from resolved spoils the whole solution and does not show where it is.
    const ends = fall > 1.5 ? (sides.length === 2 ? sides : []) : [...hinted, ...outer];
    return halves.flatMap((half, k) =>
      ends.includes(2 * k - 1) ? this.layers(half, 2 * k - 1, error, profile) : [half],
    );
  }

  /** Whether a piece of this length can lie at `at` without its nodes running together or its derivatives overflowing. */
  private fits(length: number, at: number): boolean {
    const { smoothness, power } = this.structure.directions[this.axis];
    const order = Math.max(2, ...smoothness) * power;
    // An objective is an integral, which a tinier piece does not change by as much as its rounding error.
    const share = this.structure.objective ? 1e-14 : 10 ** (-240 / order);
    return length > 2 ** -42 * at && length > share * this.structure.spans[this.axis].length;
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
  private layers(piece: Piece, side: number, error: number, { height }: Profile): Piece[] {
    const [point, far] = [endOf(piece, side), endOf(piece, -side)];
    const hinted = this.structure.directions[this.axis].singular.includes(point);
    const before = this.gradings.get(`${point} ${side}`);
    const growing = hinted && before !== undefined && height > Math.max(1.5 * before.height, 8) && error > 1e-3;
    const newlyUnbounded = growing && !this.unbounded.has(point);
    if (growing) this.unbounded.add(point);
    const gain = newlyUnbounded ? 1 : before ? Math.max(Math.log(before.error / error) / before.layers, 0) : 0;
    // A small error that grading did not reduce is rounding, which smaller pieces make worse.
    if (before && gain === 0 && error < 1e-5) return [piece];
    const digits = Math.log(error / this.target);
    let layers = before
      ? clamp(digits / gain + 0.5, 1, (hinted && gain > 0.05 ? 6 : 2) * before.layers)
      : hinted
        ? 3
        : 1;
    while (layers > 0 && !this.fits(Math.abs(far - point) * RATIO ** layers, point)) layers--;
    if (layers === 0) return [piece];
    const tip = hinted ? TIP_SIZE : Math.min(piece.size, 16);
    // A tip of fewer nodes has a larger error, which must not pass for a slow fall.
    this.gradings.set(`${point} ${side}`, { layers, error: error * Math.min(piece.size / tip, 4), height });
    const cuts = Array.from({ length: layers + 1 }, (_, k) => (k === 0 ? far : point + (far - point) * RATIO ** k));
    const pieces = cuts.map((cut, k) => {
      const size = k === layers ? tip : clamp((digits + 2 - gain * k) / LAYER_RATE, TIP_SIZE - 1, before ? 32 : 20);
      const inner = cuts[k + 1] ?? point;
      return { from: Math.min(cut, inner), to: Math.max(cut, inner), size };
    });
    return side < 0 ? pieces.reverse() : pieces;
  }
}
