import type { HushgateError } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';
import { JsonScanner, jsonLimitsOf, SMALL_JSON_BYTES, sizeFault, UNLIMITED } from '../json/scanner.ts';
import { overLimit } from '../moderation/input.ts';

/** Before authentication a frame needs only a few values, one of which is the token. */
const UNAUTHENTICATED_LIMITS = { bytes: Infinity, depth: 32, values: 1000 };
/** The search for a refused frame's `id` ends after this many fields. */
const MAX_FIELDS_SEARCHED = 1000;

/** A frame that was refused without being parsed. */
export class RefusedFrame {
  readonly id: unknown;
  readonly error: HushgateError;

  constructor(id: unknown, error: HushgateError) {
    this.id = id;
    this.error = error;
  }
}

/** A frame over the limit is read, so that it can be refused by name and the connection kept. One over this is not. */
export const readableFrameBytes = (config: Config): number => 16 * config.maxFrameBytes;

/** Parses a frame if its size and shape are within the limits. It returns `undefined` for text that is not JSON. */
export function readFrame(bytes: Buffer, config: Config, authenticated: boolean): unknown {
  const error = frameFault(bytes, config, authenticated);
  return error ? new RefusedFrame(findId(bytes), error) : parseJson(bytes.toString());
}

export function frameFault(bytes: Buffer, config: Config, authenticated: boolean): HushgateError | undefined {
  if (bytes.length > config.maxFrameBytes) return overLimit('the frame', 'bytes', 'maxFrameBytes', config);
  if (bytes.length <= SMALL_JSON_BYTES) return undefined;
  const limits = authenticated ? { ...jsonLimitsOf(config), bytes: Infinity } : UNAUTHENTICATED_LIMITS;
  const what = authenticated ? 'the frame' : 'a frame before authentication';
  return sizeFault(what, new JsonScanner(bytes).skipValue(limits), limits);
}

export function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function findId(bytes: Buffer): unknown {
  const scanner = new JsonScanner(bytes);
  const skip = () => {
    const start = scanner.at;
    return scanner.skipValue(UNLIMITED).depth === 0 ? bytes.subarray(start, scanner.at) : undefined;
  };
  for (let field = 0; field < MAX_FIELDS_SEARCHED && scanner.take(field === 0 ? '{' : ','); field++) {
    const key = skip();
    const value = scanner.take(':') && skip();
    if (key && value && key.toString('utf8', 0, 256).trim() === '"id"') return parseJson(value.toString());
  }
  return undefined;
}
