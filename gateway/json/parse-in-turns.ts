import { setImmediate as nextTurn } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import { JsonScanner, type JsonSize, sizeFault } from './scanner.ts';

export interface BodyLimits {
  /** The limits on each piece that is parsed in one go. */
  piece: JsonSize;
  /** The most members that the two outer levels may have together. */
  entries: number;
  /** The most values in all pieces together. */
  values: number;
  tooManyEntries(): HushgateError;
}

/** The body and its lists, such as `messages`, are read one member at a time. Each of those members is one piece. */
const OUTER_LEVELS = 2;
const BYTES_PER_TURN = 64 * 1024;

const notJson = () => new HushgateError('bad_request', 'the body is not valid JSON');

/**
 * Parses a large body in pieces, and lets the event loop serve other clients between them. A body over a limit is
 * refused at the point where it passes that limit.
 */
export async function parseInTurns(
  bytes: Buffer,
  limits: BodyLimits,
  parsePiece: (json: string) => unknown,
): Promise<unknown> {
  const scanner = new JsonScanner(bytes, bytes.toString('utf8', 0, 3) === '\ufeff' ? 3 : 0);
  let entries = 0;
  let values = 0;
  let turnEndsAt = BYTES_PER_TURN;

  function readPiece(): unknown {
    const start = scanner.at;
    const size = scanner.skipValue(limits.piece);
    values += size.values;
    const fault = sizeFault('a value in the body', size, limits.piece);
    if (fault) throw fault;
    if (values > limits.values)
      throw new HushgateError('too_large', `the body is over the limit of ${limits.values} JSON values`);
    try {
      return parsePiece(bytes.toString('utf8', start, scanner.at));
    } catch {
      throw notJson();
    }
  }

  function readKey(): string {
    const key = readPiece();
    if (typeof key !== 'string' || key === '__proto__' || !scanner.take(':')) throw notJson();
    return key;
  }

  const opensAt = (level: number) => level < OUTER_LEVELS && ['[', '{'].includes(scanner.peek());

  async function readMembers(level: number): Promise<unknown> {
    const isList = scanner.take('[') || !scanner.take('{');
    const closer = isList ? ']' : '}';
    const list: unknown[] = [];
    const fields: Record<string, unknown> = {};
    for (let first = true; !scanner.take(closer); first = false) {
      if (!first && !scanner.take(',')) throw notJson();
      if (++entries > limits.entries) throw limits.tooManyEntries();
      const key = isList ? undefined : readKey();
      const value = opensAt(level + 1) ? await readMembers(level + 1) : readPiece();
      if (key === undefined) list.push(value);
      else fields[key] = value;
      // A member costs about as much as 32 bytes do, however short it is.
      turnEndsAt -= 32;
      if (scanner.at < turnEndsAt) continue;
      turnEndsAt = scanner.at + BYTES_PER_TURN;
      await nextTurn();
    }
    return isList ? list : fields;
  }

  const body = opensAt(0) ? await readMembers(0) : readPiece();
  if (scanner.peek() !== '') throw notJson();
  return body;
}
