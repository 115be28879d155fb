/**
 * JSON that is edited where it stands. Parsing and writing it again would round 64-bit numbers, and would hide a
 * field that is given twice from us but not from a reader that takes the first.
 */
import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import { HushgateError } from '../../shared/errors.ts';

export class JsonSource {
  readonly #source: string;
  readonly #node: Node;

  /** `what` names the text in an error. */
  static parse(source: string, what: string): JsonSource {
    const faults: ParseError[] = [];
    try {
      const root = parseTree(source, faults, { disallowComments: true });
      if (root && faults.length === 0) return new JsonSource(source, root);
    } catch (cause) {
      throw new HushgateError('bad_request', `${what} nests too deeply`, { cause });
    }
    throw new HushgateError('bad_request', `${what} must be JSON`);
  }

  private constructor(source: string, node: Node) {
    this.#source = source;
    this.#node = node;
  }

  get value(): unknown {
    return this.#node.type === 'string' ? this.#node.value : JSON.parse(this.json);
  }

  /** As it was written. */
  get json(): string {
    return this.#slice(this.#node.offset, this.#end);
  }

  get isString(): boolean {
    return this.#node.type === 'string';
  }

  /** The value that these fields lead to, if they do. */
  at(...[field, ...rest]: string[]): JsonSource | undefined {
    if (field === undefined) return this;
    const members = this.#node.type === 'object' ? (this.#node.children ?? []) : [];
    const [found, again] = members.flatMap(({ children = [] }) => (children[0].value === field ? [children[1]] : []));
    if (again) throw new HushgateError('bad_request', `"${field}" is given twice`);
    return found && new JsonSource(this.#source, found).at(...rest);
  }

  /** This value as it was written, but for one value within it. */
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
