/**
 * Reads and edits JSON in its original text. Parsing and writing it again would round 64-bit numbers. It would also
 * hide a field that is given twice, so that we could check one value while another reader shows the other.
 */
import { type Node, parseTree } from 'jsonc-parser';
import { HushgateError } from '../../shared/errors.ts';
import { JsonScanner, type JsonSize, sizeFault } from '../json/scanner.ts';

export class JsonSource {
  readonly #source: string;
  readonly #node: Node;

  /** Parses the text, or throws `bad_request`. The error's message refers to the text as `what`. */
  static parse(bytes: Buffer, what: string, limits: JsonSize): JsonSource {
    const fault = sizeFault(what, new JsonScanner(bytes).skipValue(limits), limits);
    if (fault) throw new HushgateError('bad_request', fault.message);
    const source = bytes.toString();
    // `parseTree` goes on after a fault, and takes long over text that has many. `JSON.parse` stops at the first.
    try {
      JSON.parse(source);
      const root = parseTree(source);
      if (root) return new JsonSource(source, root);
    } catch (cause) {
      if (cause instanceof RangeError) throw new HushgateError('bad_request', `${what} nests too deeply`, { cause });
    }
    throw new HushgateError('bad_request', `${what} must be JSON`);
  }

  constructor(source: string, node: Node) {
    this.#source = source;
    this.#node = node;
  }

  get value(): unknown {
    return this.#node.type === 'string' ? this.#node.value : JSON.parse(this.json);
  }

  /** The value's original text. */
  get json(): string {
    return this.#slice(this.#node.offset, this.#end);
  }

  get isString(): boolean {
    return this.#node.type === 'string';
  }

  /** Follows a path of field names, and returns the value there, or `undefined` if a field is missing. */
  at(...[field, ...rest]: string[]): JsonSource | undefined {
    if (field === undefined) return this;
    const members = this.#node.type === 'object' ? (this.#node.children ?? []) : [];
    const [found, again] = members.flatMap(({ children = [] }) => (children[0].value === field ? [children[1]] : []));
    if (again) throw new HushgateError('bad_request', `"${field}" is given twice`);
    return found && new JsonSource(this.#source, found).at(...rest);
  }

  /** Returns this value's original text, with one inner value replaced. */
  replacing(inner: JsonSource, value: unknown): string {
    return (
      this.#slice(this.#node.offset, inner.#node.offset) + JSON.stringify(value) + this.#slice(inner.#end, this.#end)
    );
  }

  get #end(): number {
    return this.#node.offset + this.#node.length;
  }

  #slice(start: number, end: number): string {
    return this.#source.slice(start, end);
  }
}
