import { HushgateError } from '../../errors.ts';
import type { RedisClient } from '../../redis/connection.ts';
import { loadScript } from '../../redis/script.ts';
import { blobKey, digestOf, type Snapshot } from './layout.ts';

/** Reads a whole blob, and checks it against its id. */
export type ReadBlob = (id: string) => Promise<string[]>;

/** A part has up to 64 KiB, so no command moves much more than half a megabyte. */
const PARTS_PER_COMMAND = 8;
/** An uploaded blob expires after this time if no commit refers to it. */
const UNCLAIMED_MS = 3_600_000;

const putParts = loadScript<null>('shared/dictionary/store/lua/put-parts.lua', { UNCLAIMED_MS });

const damaged = (id: string) =>
  new HushgateError('unavailable', `${blobKey(id)} is missing or damaged in Redis; push its dictionary again`);

/** Stores immutable values of any size in Redis, and moves them in parts. */
export class Blobs {
  readonly #redis: RedisClient;

  constructor(redis: RedisClient) {
    this.#redis = redis;
  }

  async put(parts: readonly string[]): Promise<Snapshot> {
    const id = digestOf(parts);
    for (let start = 0; start < parts.length; start += PARTS_PER_COMMAND) {
      const fields = parts.slice(start, start + PARTS_PER_COMMAND).flatMap((part, offset) => [start + offset, part]);
      await putParts(this.#redis, [blobKey(id)], fields);
    }
    return { id, parts: parts.length, bytes: parts.reduce((sum, part) => sum + Buffer.byteLength(part), 0) };
  }

  async part(id: string, index: number): Promise<string> {
    const part = await this.#redis.hget(blobKey(id), `${index}`);
    if (part === null) throw damaged(id);
    return part;
  }

  readonly read: ReadBlob = async (id) => {
    const parts: string[] = [];
    for (let start = 0; parts.length === start; start += PARTS_PER_COMMAND) {
      const fields = Array.from({ length: PARTS_PER_COMMAND }, (_, offset) => `${start + offset}`);
      for (const part of await this.#redis.hmget(blobKey(id), ...fields)) if (part !== null) parts.push(part);
    }
    if (digestOf(parts) !== id) throw damaged(id);
    return parts;
  };
}
