// Detects decorations that lists put around or between their terms, such as bullets, quotes and severities.

/** Each entry has a pattern, its advice, and the fewest terms that must match it (three by default). */
const DECORATIONS: [RegExp, string, number?][] = [
  [/^['‘“「].*['’”」]$/, 'stand in quotes that would be part of them: remove those'],
  [/^([-*•] |\d+[.)．）]\D)/, 'begin with a bullet or a number: remove those'],
  [/^[^=?/]+=[^=\d]+$/, "may be Discuz's word=replacement lines: if so, use --format discuz"],
  [/\S \d$/, 'end in a digit: if that is their severity, use --separator space'],
  [/\D[=:：]\d$/, 'end in a digit: if that is their severity, name the mark before it with --separator'],
  [/\p{sc=Han}{2}\s+\p{sc=Han}{2}/u, 'may be several: if so, use --separator space', 1],
  [/\p{sc=Han}\/\p{sc=Han}/u, 'may be several: if so, use --separator /', 1],
];

export const isDecorated = (term: string): boolean => DECORATIONS.some(([pattern]) => pattern.test(term));

/** Finds a decoration that most cells share, and returns the first such cell with the advice for it. */
export function findDecoration<Cell extends { text: string }>(cells: Cell[]): (Cell & { cause: string }) | undefined {
  for (const [pattern, cause, fewest = 3] of DECORATIONS) {
    const matching = cells.filter(({ text }) => pattern.test(text));
    if (matching.length >= Math.max(fewest, cells.length * 0.7)) return { ...matching[0], cause };
  }
  return undefined;
}
