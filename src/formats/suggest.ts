const LONGEST_QUOTE = 60;
/** A suggestion is not worth more pairs of characters than this. */
const MOST_COMPARISONS = 4_000_000;

/** A user's word for a message: in quotes, cut if it is long, and with no control characters. */
export function quote(word: string): string {
  return `"${printable(word.length > LONGEST_QUOTE ? `${word.slice(0, LONGEST_QUOTE)}...` : word)}"`;
}

/** `text` with the characters that would steer a terminal replaced. Its length is kept. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** The end of a message that offers the candidate nearest to a misspelt `word`, or "" if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > LONGEST_QUOTE) return "";
  const lower = word.toLowerCase();
  let best: string | undefined;
  let least = Math.min(Math.floor((word.length + 1) / 3), 3) + 1;
  let budget = MOST_COMPARISONS;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    budget -= candidate.length * word.length;
    if (budget < 0) break;
    const distance = editDistance(lower, candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best === undefined ? "" : `; did you mean ${quote(best)}?`;
}

/** The fewest insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let before: number[] = [];
  let previous: number[] = [];
  for (let j = 0; j <= b.length; j++) previous.push(j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], before[j - 2] + 1);
    }
    before = previous;
    previous = row;
  }
  return previous[b.length];
}
