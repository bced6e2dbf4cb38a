// Families of problems for the suites, as `.sb` text.

const names = (n: number): string[] => Array.from({ length: n }, (_, i) => `x${i + 1}`);

/** Broyden's banded system: each equation ties a variable to the five before it and the one after. */
export function banded(n: number): string {
  const x = names(n);
  const rows = x.map((own, i) => {
    const others = x.filter((_, j) => j !== i && j >= i - 5 && j <= i + 1).map((other) => ` - ${other}*(1 + ${other})`);
    return `${own}*(2 + 5*${own}^2) + 1${others.join("")} = 0`;
  });
  return `var ${x.join(", ")} in [-100, 100]\nsolve\nsubject to\n${rows.join("\n")}\n`;
}

/** The function of Styblinski and Tang, which has 2^n local minima. */
export function separable(n: number): string {
  const x = names(n);
  return `var ${x.join(", ")} in [-5, 5]\nminimize ${x.map((v) => `(${v}^4 - 16*${v}^2 + 5*${v})/2`).join(" + ")}\n`;
}

/** Morgan's economics system of dimension n, with its last variable eliminated. */
export function economics(n: number): string {
  const x = names(n - 1);
  const last = x[n - 2];
  const rows = x.slice(0, -1).map((own, k) => {
    const products = x.slice(0, n - k - 2).map((first, i) => ` + ${first}*${x[i + k + 1]}`);
    return `${own}${products.join("")} = ${k + 1}/${n - 1}*${last}`;
  });
  return `var ${x.join(", ")} in [-100, 100]\nsolve\nsubject to\n${rows.join("\n")}\n${x.join(" + ")} = -1\n`;
}

/** The constant 1, written so that only very many small boxes show it. */
export const FLAT = "var x, y in [1, 2]\nminimize 1 + (x*y)^(pi/4) - x^(pi/4)*y^(pi/4)\n";

/** The same in three variables, which no search finishes to the default tolerance. */
export const ENDLESS = "var x, y, z in [1, 2]\nminimize 1 + (x*y*z)^(pi/4) - x^(pi/4)*y^(pi/4)*z^(pi/4)\n";
