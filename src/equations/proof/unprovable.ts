/** A step of a proof that cannot be carried out. Its message is a clause that completes "No proof was found: ...". */
export class Unprovable extends Error {
  override readonly name = "Unprovable";
}

/** The value of `step`, or undefined if it is `Unprovable`. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof Unprovable) return undefined;
    throw error;
  }
}
