import { HushgateError } from '../../errors.ts';

/** Refuses a file. `where` is a place such as `line 3`. */
export function refuse(cause: string, where?: string): never {
  throw new HushgateError('bad_request', where ? `${where}: ${cause}` : cause);
}

/** A piece of a file, made short and safe to print. */
export function excerpt(text: string): string {
  const quoted = JSON.stringify(text.length > 40 ? `${text.slice(0, 40).toWellFormed()}…` : text);
  return quoted.replace(/[\x7f-\x9f]/g, '\ufffd');
}

/** The line, counted from 1, that holds `text[index]`. */
export function lineAt(text: string, index: number): string {
  let line = 1;
  for (let at = 0; at < index; at++) {
    if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n')) line++;
  }
  return `line ${line}`;
}

/** Keeps the first warning of each kind and counts the rest, so that a long file cannot bury its reader. */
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
