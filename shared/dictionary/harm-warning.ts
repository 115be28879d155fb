import type { Harm } from './api.ts';

/** Every warning about a harmful list begins with these words, by which the command and the console recognize it. */
export const HARM_WARNING = 'the list hits ordinary chat';

const SHOWN_SAMPLES = 4;

/** Quotes a word for a POSIX shell, if it needs that. */
export const shellWord = (word: string): string =>
  /^[\p{L}\p{N}_./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Writes words as the last arguments of a command. Without `--`, one that begins with a dash would be an option. */
export const shellArguments = (words: string[]): string =>
  [...(words.some((word) => word.startsWith('-')) ? ['--'] : []), ...words.map(shellWord)].join(' ');

/** Describes a list's harm, with the command that drops its worst terms once the change is made. */
export function harmWarning(name: string, { samples, terms, remove }: Harm): string {
  const shares = samples.slice(0, SHOWN_SAMPLES).map(({ sample, messages, hit }) => {
    const share = `${((100 * hit) / messages).toFixed(1)}%`;
    return `${share} of ${sample === 'traffic' ? 'recent traffic' : `the ${sample} sample`}`;
  });
  const worst = terms.map(({ term, count }) => `${JSON.stringify(term)} (${count})`);
  if (remove.length === 0) {
    return `${HARM_WARNING}: ${shares.join(', ')}. Learn the model again with more ordinary messages`;
  }
  const words = remove.filter((rule) => typeof rule === 'string');
  const rules = remove.flatMap((rule) => (typeof rule === 'string' ? [] : `--rule ${shellWord(JSON.stringify(rule))}`));
  const command = ['hushgate dict remove', name, ...rules, shellArguments(words)].join(' ').trim();
  return (
    `${HARM_WARNING}: ${shares.join(', ')}. The worst terms, with the messages that each hits, are ${worst.join(', ')}. ` +
    `Leave them out, or drop them afterwards with: ${command}`
  );
}
