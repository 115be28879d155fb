import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Log } from '../../../shared/log.ts';
import { LASTING_KINDS, type LastingKind, type Sanction } from '../../../shared/queue/api.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { Loops, RunRound } from '../../background/loops.ts';
import { scanSanctions } from './store.ts';

export interface ActiveSanction {
  kind: LastingKind;
  until: number;
  /** It is empty if no reason was given. */
  reason: string;
}

type SanctionsByKind = Record<LastingKind, Map<string, ActiveSanction>>;

const endTimes = z.array(z.tuple([z.string(), z.number()]));
const rows = z.array(z.tuple([z.enum(LASTING_KINDS), z.string(), z.number(), z.string()]));

/** Reads either version of the file as rows of kind, user, end and reason. */
const fileSchema = z.union([
  z.object({ version: z.literal(2), sanctions: rows }).transform(({ sanctions }) => sanctions),
  z
    .object({ version: z.literal(1), mute: endTimes, ban: endTimes })
    .transform((file) =>
      (['mute', 'ban'] as const).flatMap((kind) => file[kind].map((row) => [kind, ...row, ''] as const)),
    ),
]);

const SAVE_EVERY_MS = 2000;
/** Only the start of a reason is kept, which bounds the memory and the size of a refusal. */
const MAX_REASON_LENGTH = 200;

const noSanctions = (): SanctionsByKind => ({ ban: new Map(), mute: new Map(), shadow: new Map() });

function put(all: SanctionsByKind, { kind, user, until, reason = '' }: Omit<Sanction, 'at' | 'by'>): void {
  if (kind === 'warn') return;
  all[kind].set(user, { kind, until, reason: Buffer.from(reason.slice(0, MAX_REASON_LENGTH)).toString() });
}

function inForce(users: Map<string, ActiveSanction>, user: string): ActiveSanction | undefined {
  const sanction = users.size === 0 ? undefined : users.get(user);
  return sanction && sanction.until > Date.now() ? sanction : undefined;
}

/**
 * Knows who is under a sanction, and until when. This is kept in memory, so a message costs no call to Redis. A copy in
 * the data folder serves a start without Redis.
 */
export class ActiveSanctions {
  readonly #file: string;
  readonly #log: Log;
  readonly #run: RunRound;
  readonly #timer = setInterval(() => this.#saveChanges(), SAVE_EVERY_MS).unref();
  #all = noSanctions();
  #changed = false;
  #saving: Promise<void> = Promise.resolve();

  constructor(dataDir: string, log: Log, loops: Loops) {
    this.#run = loops.watch('save a copy of the sanctions', { needsRedis: false });
    this.#file = join(dataDir, 'sanctions.json');
    this.#log = log;
  }

  /** Returns the strictest sanction that is in force. */
  of(user: string): ActiveSanction | undefined {
    const { ban, mute, shadow } = this.#all;
    return inForce(ban, user) ?? inForce(mute, user) ?? inForce(shadow, user);
  }

  /** An `until` of 0 lifts the sanction. */
  set(sanction: Omit<Sanction, 'at' | 'by'>): void {
    put(this.#all, sanction);
    this.#changed = true;
  }

  async readFile(): Promise<void> {
    try {
      for (const [kind, user, until, reason] of fileSchema.parse(JSON.parse(await readFile(this.#file, 'utf8'))))
        put(this.#all, { kind, user, until, reason });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        this.#log.warn({ file: this.#file }, 'Ignoring a damaged copy of the sanctions');
    }
  }

  async readRedis(redis: RedisClient): Promise<void> {
    const all = noSanctions();
    for await (const sanctions of scanSanctions(redis)) for (const sanction of sanctions) put(all, sanction);
    this.#changed ||= LASTING_KINDS.some((kind) => all[kind].size + this.#all[kind].size > 0);
    this.#all = all;
  }

  stop(): Promise<void> {
    clearInterval(this.#timer);
    return this.#saveChanges();
  }

  /** Only a change can make the maps grow, so this is also the time to drop the sanctions that have ended. */
  #saveChanges(): Promise<void> {
    if (!this.#changed) return this.#saving;
    this.#changed = false;
    const now = Date.now();
    for (const users of Object.values(this.#all))
      for (const [user, { until }] of users) if (until <= now) users.delete(user);
    this.#saving = this.#saving.then(() => this.#run(() => this.#save()));
    return this.#saving;
  }

  async #save(): Promise<void> {
    const sanctions = Object.values(this.#all).flatMap((users) =>
      Array.from(users, ([user, { kind, until, reason }]) => [kind, user, until, reason]),
    );
    try {
      await writeFile(`${this.#file}.new`, JSON.stringify({ version: 2, sanctions }), { mode: 0o600, flush: true });
      await rename(`${this.#file}.new`, this.#file);
    } catch (error) {
      // The next round tries again.
      this.#changed = true;
      throw error;
    }
  }
}
