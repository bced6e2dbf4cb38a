// The contractors that the search applies to each box, in doubles.
import { SureboundError } from "../../backends/error.ts";
import type { Contractor, Ranges } from "../model/contractor.ts";
import type { Context } from "../model/work.ts";
import { METHOD_NAMES, methodContractors } from "../relax/methods.ts";
import { tensorContractor } from "../relax/tensor.ts";
import { type Engine, Part } from "./engine.ts";

/** A contractor that may also pass on what it saw. */
interface Observant extends Contractor {
  readonly noisy?: boolean;
  readonly candidate?: Float64Array | undefined;
}

/** Larger patches lose to the polytope, whose size grows with the number of terms alone. */
const MAX_TENSOR_COEFFICIENTS = 4096;
/** A step on a patch is replayed in exact arithmetic, which for a larger one costs more than the boxes that it saves. */
const MAX_AUDITED_COEFFICIENTS = 32;
/** Expanding polynomials takes longer than the few boxes of an easy problem. */
const TENSOR_AFTER_BOXES = 12;

/** Tries a costly step less often each time that it fails, and always again once it succeeds. */
export class Backoff {
  private wait = 0;
  private failures = 0;

  /** It is tried on every call until it has failed `patience` times in a row, and at least once in `longest` calls. */
  constructor(
    private readonly patience: number,
    private readonly longest: number,
  ) {}

  isDue(): boolean {
    return this.wait-- <= 0;
  }

  report(succeeded: boolean): void {
    this.failures = succeeded ? 0 : this.failures + 1;
    this.wait = Math.min(this.longest, Math.max(0, this.failures - this.patience) * 2);
  }
}

/** Whether some range of `after`, the objective's included, is at least a fifth narrower than in `before`. */
export function hasShrunk(before: Ranges, after: Ranges): boolean {
  for (let k = 0; k < before.length; k += 2)
    if (after[k + 1] - after[k] < 0.8 * (before[k + 1] - before[k])) return true;
  return false;
}

export class Contraction implements Contractor {
  /** After a call: a point that may be worth trying. */
  candidate: Float64Array | undefined;
  /** After a call: rounding errors hid the shape of some function on the box. */
  noisy = false;
  /** Whether first-order conditions are used once the minimum is known to be attained. */
  readonly usesFirstOrder: boolean;
  private readonly kernel: Contractor;
  private readonly named: readonly Observant[] | undefined;
  private readonly maxCoefficients: number;
  private tensor: Observant | undefined;
  private calls = 0;
  private readonly backoff = new Backoff(4, 40);

  constructor(
    private readonly engine: Engine,
    context: Context,
  ) {
    const { method } = context;
    const named = method && methodContractors(engine.question.system, method, context);
    if (method && !named) {
      throw new SureboundError(
        "usage",
        `there is no method ${JSON.stringify(method.name)} for this problem; it has ${METHOD_NAMES.join(", ")}`,
      );
    }
    this.named = named;
    this.maxCoefficients = context.audited ? MAX_AUDITED_COEFFICIENTS : MAX_TENSOR_COEFFICIENTS;
    this.usesFirstOrder = named?.some((contractor) => contractor.monotonicity) ?? true;
    this.kernel = engine.contractor(named ? Part.firstOrder : Part.all);
  }

  contract(box: Ranges, log?: string[]): boolean {
    this.candidate = undefined;
    this.noisy = false;
    if (this.named) return this.byMethod(this.named, box, log);
    if (!this.kernel.contract(box, log)) return false;
    if (++this.calls === TENSOR_AFTER_BOXES)
      this.tensor = tensorContractor(this.engine.question.system, { maxCoefficients: this.maxCoefficients });
    if (!this.tensor || !this.backoff.isDue()) return true;
    const before = box.slice();
    const alive = this.observe(this.tensor, box, log);
    // A polynomial whose variables have all but converged is flat, and that is no reason for more precision.
    this.noisy &&= this.engine.given.every(
      (given, i) => given || before[2 * i + 1] - before[2 * i] > 1e-7 * Math.abs(before[2 * i]) + 1e-12,
    );
    this.backoff.report(!alive || this.noisy || hasShrunk(before, box));
    return alive;
  }

  private byMethod(contractors: readonly Observant[], box: Ranges, log?: string[]): boolean {
    for (let round = 0; round < 20; round++) {
      const before = box.slice();
      if (!contractors.every((contractor) => this.observe(contractor, box, log)) || !this.kernel.contract(box, log))
        return false;
      if (!hasShrunk(before, box)) break;
    }
    return true;
  }

  private observe(contractor: Observant, box: Ranges, log?: string[]): boolean {
    const alive = contractor.contract(box, log);
    this.candidate = contractor.candidate ?? this.candidate;
    this.noisy ||= contractor.noisy === true;
    return alive && this.roundIntegers(box);
  }

  private roundIntegers(box: Ranges): boolean {
    return this.engine.extents.every(({ integer }, i) => {
      if (integer) box.set([Math.ceil(box[2 * i]), Math.floor(box[2 * i + 1])], 2 * i);
      return box[2 * i] <= box[2 * i + 1];
    });
  }
}
