import { HushgateError } from '../../errors.ts';

const MAX_MESSAGE_LENGTH = 600;

/** Refuses a file. `where` is a place such as `line 3`. */
export function refuse(cause: string, where?: string): never {
  // A cause may quote the file, and must stay one harmless line on a terminal.
  const line = (where ? `${where}: ${cause}` : cause).slice(0, MAX_MESSAGE_LENGTH).replace(/\p{Cc}/gu, '\ufffd');
  throw new HushgateError('bad_request', line.toWellFormed());
}

/** Quotes a piece of a file so that it is short and safe to print. */
export function excerpt(text: string): string {
  const quoted = JSON.stringify(text.length > 40 ? `${text.slice(0, 40).toWellFormed()}…` : text);
  return quoted.replace(/[\x7f-\x9f]/g, '\ufffd');
}

/** Names the line, counted from 1, that holds `text[index]`. */
export function lineAt(text: string, index: number): string {
  let line = 1;
  for (let at = 0; at < index; at++) {
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  }
  return `line ${line}`;
}

/**
 * Tells whether `mark` occurs more than `most` times. It allocates nothing, so it can check a file before it is parsed.
 */
export function occursOver(text: string, mark: string, most: number): boolean {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
    if (++count > most) return true;
  }
  return false;
}

/** Keeps the first warning of each kind and counts the rest, so that a long file gives only a few lines of warnings. */
export class Warnings {
  readonly #kinds = new Map<string, { first: string; more: number }>();

  add(kind: string, message: () => string): void {
    const earlier = this.#kinds.get(kind);
    if (earlier) earlier.more++;
    else this.#kinds.set(kind, { first: message(), more: 0 });
  }

  list(): string[] {
    return [...this.#kinds.values()].map(({ first, more }) => (more ? `${first} (and ${more} more like it)` : first));
  }
}
