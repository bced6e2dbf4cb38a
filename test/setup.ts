import fc from "fast-check";

// One seed for every property, so that a failure repeats. SEED=n explores other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1788) });
