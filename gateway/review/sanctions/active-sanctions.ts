import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { SANCTION_KINDS, type SanctionKind } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { positionsOf } from '../paging.ts';

const ends = z.array(z.tuple([z.string(), z.number()]));
const fileSchema = z.object({ version: z.literal(1), mute: ends, ban: ends });

const SAVE_EVERY_MS = 2000;

/**
 * Knows who is under a sanction, and until when. This is kept in memory, so a message costs no call to Redis. A copy in
 * the data folder serves a start without Redis.
 */
export class ActiveSanctions {
  readonly #file: string;
  readonly #log: Log;
  readonly #timer = setInterval(() => this.#tidy(), SAVE_EVERY_MS).unref();
  #until = { mute: new Map<string, number>(), ban: new Map<string, number>() };
  #changed = false;
  #saving: Promise<void> = Promise.resolve();

  constructor(dataDir: string, log: Log) {
    this.#file = join(dataDir, 'sanctions.json');
    this.#log = log;
  }

  of(user: string): { kind: SanctionKind; until: number } | undefined {
    return this.#inForce('ban', user) ?? this.#inForce('mute', user);
  }

  /** An `until` of 0 lifts the sanction. */
  set(kind: SanctionKind, user: string, until: number): void {
    this.#until[kind].set(user, until);
    this.#changed = true;
  }

  async readFile(): Promise<void> {
    try {
      const { mute, ban } = fileSchema.parse(JSON.parse(await readFile(this.#file, 'utf8')));
      this.#until = { mute: new Map(mute), ban: new Map(ban) };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        this.#log.warn({ file: this.#file }, 'Ignoring a damaged copy of the sanctions');
    }
  }

  async readRedis(redis: RedisClient): Promise<void> {
    const stored = positionsOf(await redis.zrangebyscore(KEYS.sanctionEnds, Date.now(), '+inf', 'WITHSCORES'));
    for (const kind of SANCTION_KINDS) {
      const ofKind = stored.filter(({ id }) => id.startsWith(`${kind}:`));
      this.#changed ||= ofKind.length + this.#until[kind].size > 0;
      this.#until[kind] = new Map(ofKind.map(({ id, score }) => [id.slice(kind.length + 1), score]));
    }
  }

  stop(): Promise<void> {
    clearInterval(this.#timer);
    return this.#tidy();
  }

  #inForce(kind: SanctionKind, user: string): { kind: SanctionKind; until: number } | undefined {
    const users = kind === 'ban' ? this.#until.ban : this.#until.mute;
    const until = users.size === 0 ? undefined : users.get(user);
    return until !== undefined && until > Date.now() ? { kind, until } : undefined;
  }

  /** Only a change can make the lists grow, so only a change makes it worth dropping what has ended. */
  #tidy(): Promise<void> {
    if (!this.#changed) return this.#saving;
    this.#changed = false;
    const now = Date.now();
    for (const users of Object.values(this.#until))
      for (const [user, until] of users) if (until <= now) users.delete(user);
    this.#saving = this.#saving
      .then(() => this.#save())
      .catch((error) => this.#log.warn({ cause: messageOf(error) }, 'Could not save a copy of the sanctions'));
    return this.#saving;
  }

  async #save(): Promise<void> {
    const json = JSON.stringify({ version: 1, mute: [...this.#until.mute], ban: [...this.#until.ban] });
    await writeFile(`${this.#file}.new`, json, { mode: 0o600, flush: true });
    await rename(`${this.#file}.new`, this.#file);
  }
}
