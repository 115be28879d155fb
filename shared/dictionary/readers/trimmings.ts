// What lists put around or between their terms, and the reader does not take off: bullets, quotes, severities.

/** With the fewest terms that make it a pattern, if that is not three. */
const TRIMMINGS: [RegExp, string, number?][] = [
  [/^['‘“「].*['’”」]$/, 'stand in quotes that would be part of them: remove those'],
  [/^([-*•] |\d+[.)．）]\D)/, 'begin with a bullet or a number: remove those'],
  [/\S \d$/, 'end in a digit: if that is their severity, use --separator space'],
  [/\D[=:：]\d$/, 'end in a digit: if that is their severity, name the mark before it with --separator'],
  [/\p{sc=Han}{2}\s+\p{sc=Han}{2}/u, 'may be several: if so, use --separator space', 1],
  [/\p{sc=Han}\/\p{sc=Han}/u, 'may be several: if so, use --separator /', 1],
];

export const isTrimmed = (term: string): boolean => TRIMMINGS.some(([pattern]) => pattern.test(term));

/** The first cell with a trimming that most cells share, and what to say of it. */
export function findTrimming<Cell extends { text: string }>(cells: Cell[]): (Cell & { cause: string }) | undefined {
  for (const [pattern, cause, fewest = 3] of TRIMMINGS) {
    const matching = cells.filter(({ text }) => pattern.test(text));
    if (matching.length >= Math.max(fewest, cells.length * 0.7)) return { ...matching[0], cause };
  }
  return undefined;
}
