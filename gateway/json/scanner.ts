import { HushgateError } from '../../shared/errors.ts';
import { type Config, variableOf } from '../../shared/settings/config.ts';

const [QUOTE, BACKSLASH, COMMA, COLON, SPACE] = Buffer.from('"\\,: ');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
const WHITESPACE = Buffer.from(' \t\r\n');

/** `JSON.parse` is fast on any text of this size, so it need not be scanned first. */
export const SMALL_JSON_BYTES = 4096;

/** These three figures decide how long `JSON.parse` takes, and how much memory its result needs. */
export interface JsonSize {
  bytes: number;
  depth: number;
  values: number;
}

export const UNLIMITED: JsonSize = { bytes: Infinity, depth: Infinity, values: Infinity };

/** Returns the limits for JSON that is parsed in one go. They leave room for any message that the settings allow. */
export const jsonLimitsOf = ({ maxMetaBytes, maxTextLength }: Config): JsonSize => ({
  bytes: Math.max(2 * 2 ** 20, 6 * (maxTextLength + maxMetaBytes) + 2 ** 18),
  depth: Math.ceil(maxMetaBytes / 2) + 4,
  values: Math.max(25_000, maxMetaBytes),
});

/** Returns the error for a value that is over one of the limits, or `undefined` if it is within them. */
export function sizeFault(what: string, size: JsonSize, limits: JsonSize): HushgateError | undefined {
  const fault = (text: string) => new HushgateError('too_large', `${what} ${text}`);
  if (size.depth > limits.depth) return fault(`nests too deeply; the limit is ${limits.depth} levels`);
  if (size.values > limits.values) return fault(`is over the limit of ${limits.values} JSON values`);
  if (size.bytes <= limits.bytes) return undefined;
  return fault(`is over the limit of ${limits.bytes} bytes, which follows from ${variableOf('maxTextLength')}`);
}

/**
 * Walks over JSON without building any value, which costs far less than parsing it. It finds where a value ends and how
 * large it is, but leaves checking the value's syntax to `JSON.parse`.
 */
export class JsonScanner {
  readonly #bytes: Buffer;
  /** The offset of the next byte to read. */
  at: number;

  constructor(bytes: Buffer, at = 0) {
    this.#bytes = bytes;
    this.at = at;
  }

  /** Skips white space, and returns the next character without taking it. At the end it returns an empty string. */
  peek(): string {
    const bytes = this.#bytes;
    const last = Math.min(bytes.length, this.at + 2 ** 20);
    while (this.at < last && bytes[this.at] <= SPACE && WHITESPACE.includes(bytes[this.at])) this.at++;
    return this.at < bytes.length ? String.fromCharCode(bytes[this.at]) : '';
  }

  /** Takes the next character if it is the given one. */
  take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  /** Moves to the end of the next value or key. It stops early, inside the value, as soon as a limit is passed. */
  skipValue(limits: JsonSize): JsonSize {
    const bytes = this.#bytes;
    const start = this.at;
    const last = Math.min(bytes.length, start + limits.bytes + 1);
    let at = start;
    let open = 0;
    let depth = 0;
    let values = 1;
    for (; at < last; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < last && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        if (++open > depth) depth = open;
        if (++values > limits.values || depth > limits.depth) break;
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (open-- === 0) break;
      } else if (byte === COMMA) {
        if (open === 0 || ++values > limits.values) break;
      } else if (byte === COLON && open === 0) break;
    }
    this.at = Math.min(at, last);
    return { bytes: this.at - start, depth, values };
  }
}
