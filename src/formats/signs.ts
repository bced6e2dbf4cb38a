/** What people paste from papers and word processors, by the ASCII that it stands for. */
const SPELLINGS: readonly (readonly [plain: string, signs: string])[] = [
  [" ", "\u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000"],
  ["", "\u00ad\u200b\u200e\u200f\u2060\u2061\ufeff"],
  ["-", "−–—‐‑‒﹣－"],
  ["+", "＋"],
  ["*", "×·⋅∙•∗✕＊\u2062"],
  ["/", "÷∕⁄／"],
  ["^", "ˆ＾"],
  ["<=", "≤⩽≦"],
  [">=", "≥⩾≧"],
  ["!=", "≠"],
  ["<", "＜"],
  [">", "＞"],
  ["=", "＝"],
  ["(", "（"],
  [")", "）"],
  ["[", "［"],
  ["]", "］"],
  [",", "，"],
  [":", "："],
  [";", "；"],
  ["'", "′’´"],
  ["''", "″"],
  ["'''", "‴"],
  ["inf", "∞"],
  ["in", "∈"],
  ["sqrt", "√"],
];

/** The ASCII spelling of a typographic sign, if `character` is one. An invisible mark is spelt as nothing. */
export function plainSign(character: string): string | undefined {
  return SPELLINGS.find(([, signs]) => signs.includes(character))?.[0];
}

/** For formats of blank-separated fields: `text` with its typographic signs in ASCII. Lines keep their numbers. */
export function plainSigns(text: string): string {
  if (!/[\u00a0-\uffff]/.test(text)) return text;
  // A run at a time, so that a text made of such signs needs no list of all its matches.
  return text.replace(/[\s\S]{1,65536}/g, (run) => run.replace(/[\u00a0-\uffff]/g, (sign) => plainSign(sign) ?? sign));
}

/** The digits and sign that a run of superscripts stands for. */
export function fromSuperscripts(text: string): string {
  return text.normalize("NFKC").replace("−", "-");
}

/** Two spellings are one name when they differ only in typography: `x₁` and `x1`, or the micro sign and mu. */
export function nameKey(name: string): string {
  for (let i = 0; i < name.length; i++) if (name.charCodeAt(i) > 127) return name.normalize("NFKC");
  return name;
}
