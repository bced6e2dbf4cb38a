const names = Array.from({ length: 16 }, (_, k) => `x${k}`);
const name = (k: number) => names[k % names.length];
const terms = names.map((_, k) => `sin(9*${name(k)}*${name(k + 1)} + ${name(k + 5)}) + ${name(k)}^2/9`);

/** A minimum that no run finds in a test's time. */
export const ENDLESS = `var ${names.join(", ")} in [-9, 9]\nminimize ${terms.join(" + ")}\n`;
