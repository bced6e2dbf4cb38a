/** Asks the `interval` backend about a gate whose operation is not done here. It answers by calling `give`. */
export declare function ask(question: i32, gate: i32, al: f64, ah: f64, bl: f64, bh: f64, wl: f64, wh: f64): void;

// The questions. src/search/engine.ts answers them in this order.
export const IMAGE = 0;
export const FIRST_SLOPE = 1;
export const SECOND_SLOPE = 2;
export const CURVATURE = 3;
export const FIRST_PREIMAGE = 4;
export const SECOND_PREIMAGE = 5;
/** The answer's lower end is the regularity of the gate. */
export const REGULARITY = 6;
