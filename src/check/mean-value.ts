import type { GateRanges } from "./ranges.ts";
import { demand } from "./reader.ts";

/** A multiplier for each of some rows. */
export type Combination<T> = readonly (readonly [row: number, multiplier: T])[];

/** The mean-value forms of a circuit's rows on one box: row(x) lies in row(centre) + slopes (x - centre). */
export class MeanValue<T> {
  private readonly around: T[];
  private readonly forms = new Map<number, { value: T; slopes: Map<number, T> } | undefined>();

  constructor(
    private readonly ranges: GateRanges<T>,
    box: readonly T[],
    readonly centre: readonly T[],
  ) {
    this.around = centre.map((c, i) => ranges.A.hull(box[i], c));
  }

  /** Undefined where the row is not continuous on the box. */
  form(j: number): { value: T; slopes: Map<number, T> } | undefined {
    if (!this.forms.has(j)) {
      const { ranges } = this;
      const row = ranges.circuit.rows[j];
      ranges.forward(row, this.centre);
      const value = ranges.values[row.root];
      ranges.forward(row, this.around);
      this.forms.set(j, ranges.isRegular(row, false) ? { value, slopes: ranges.slopes(row) } : undefined);
    }
    return this.forms.get(j);
  }

  /**
   * Where each row j has a value in `target(j)`, the combination reads  slope (x_i - centre_i) = rest.
   * Without a variable i it reads 0 = rest.
   */
  isolate(combination: Combination<T>, target: (j: number) => T, box: readonly T[], i?: number): { slope: T; rest: T } {
    const { A } = this.ranges;
    const slopes = new Map<number, T>();
    let rest = A.zero;
    for (const [j, multiplier] of combination) {
      const form = this.form(j);
      demand(form, `row ${j} is not continuous on the box`);
      rest = A.add(rest, A.mul(multiplier, A.sub(target(j), form.value)));
      for (const [k, slope] of form.slopes) slopes.set(k, A.add(slopes.get(k) ?? A.zero, A.mul(multiplier, slope)));
    }
    for (const [k, slope] of slopes) if (k !== i) rest = A.sub(rest, A.mul(slope, A.sub(box[k], this.centre[k])));
    return { slope: (i !== undefined && slopes.get(i)) || A.zero, rest };
  }

  /** The centred enclosure of row j on `box`. */
  enclose(j: number, box: readonly T[]): T {
    const { A } = this.ranges;
    return A.neg(this.isolate([[j, A.one]], () => A.zero, box).rest);
  }

  /**
   * The interval Newton test, with one combination of equations for each unknown. If each Newton image is inside
   * `box`, its slope matrices are H-matrices, so regular, and the combined equations have at most one zero there; by
   * Miranda's theorem they have one. That holds for each value of the other variables.
   */
  hasOneZero(unknowns: ReadonlyMap<number, Combination<T>>, box: readonly T[]): boolean {
    const { A } = this.ranges;
    return [...unknowns].every(([i, combination]) => {
      const { slope, rest } = this.isolate(combination, () => A.zero, box, i);
      const next = A.add(this.centre[i], A.div(rest, slope));
      return !A.possiblyEqual(slope, A.zero) && A.isBounded(box[i]) && !A.isEmpty(next) && A.isInterior(next, box[i]);
    });
  }
}
