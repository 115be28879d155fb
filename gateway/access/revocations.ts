import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { key, type RedisClient } from '../../shared/redis/connection.ts';
import { loadScript } from '../../shared/redis/script.ts';
import type { Loops, RunRound } from '../background/loops.ts';
import type { Subscriber } from '../redis/subscriber.ts';
import { EarlyTokens, issuedAtMs } from './early-tokens.ts';
import type { Identity } from './tokens.ts';

export const revocationSchema = z.object({
  /** This is `token:TOKEN_ID` for one token, or `sub:NAME` for all tokens issued to a bearer up to `at`. */
  id: z.string(),
  sub: z.string(),
  by: z.string(),
  at: z.number(),
  /** The revocation is forgotten at this time, when its tokens have expired anyway. */
  until: z.number(),
});
export type Revocation = z.infer<typeof revocationSchema>;

const fileSchema = z.object({ version: z.literal(1), revocations: z.array(revocationSchema) });

const HASH = key('revocations', 'v1');
/** This key changes with every write, so a gateway can cheaply notice a missed one. It also names the channel. */
const STAMP = key('revocations', 'stamp');
const MAX_REVOCATIONS = 10_000;
const POLL_MS = 2000;

const writeRevocations = loadScript<null>('gateway/access/write-revocations.lua');

interface RevocationParts {
  redis: RedisClient;
  subscriber: Subscriber;
  dataDir: string;
  log: Log;
  loops: Loops;
}

/**
 * Holds the revoked tokens in memory. Entries are only added until they expire, so two copies of the list can always be
 * merged. A gateway keeps a copy in its data folder, to start without Redis and to restore entries that Redis has lost.
 */
export class Revocations {
  readonly #parts: RevocationParts;
  readonly #file: string;
  readonly #run: RunRound;
  readonly #known = new Map<string, Revocation>();
  readonly #earlyTokens = new EarlyTokens();
  #stamp: string | null | undefined;
  #syncing: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(parts: RevocationParts) {
    this.#parts = parts;
    this.#run = parts.loops.watch('refresh the revoked tokens');
    this.#file = join(parts.dataDir, 'revocations.json');
  }

  async start(): Promise<void> {
    try {
      for (const revocation of fileSchema.parse(JSON.parse(await readFile(this.#file, 'utf8'))).revocations)
        this.#learn(revocation);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        this.#parts.log.warn({ file: this.#file }, 'Ignoring a damaged copy of the revoked tokens');
    }
    await this.#parts.subscriber.subscribe(STAMP, () => this.#sync());
    await this.#sync();
    const poll = () => {
      this.#timer = setTimeout(() => this.#sync().then(() => this.#timer && poll()), POLL_MS).unref();
    };
    poll();
  }

  async stop(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Tells whether a verified token is revoked, either by itself or with all tokens of its bearer. */
  covers(identity: Identity): boolean {
    this.#earlyTokens.note(identity, Date.now());
    if (this.#known.size === 0) return false;
    if (this.#known.has(`token:${identity.tokenId}`)) return true;
    const at = this.#known.get(`sub:${identity.sub}`)?.at;
    return at !== undefined && (issuedAtMs(identity) <= at || this.#earlyTokens.mayPredate(identity, at));
  }

  /** Tells whether something that was issued to this bearer at this time has been revoked since. */
  coversBearer(sub: string, issuedAt: number): boolean {
    return issuedAt <= (this.#known.get(`sub:${sub}`)?.at ?? -1);
  }

  list(): Revocation[] {
    return [...this.#known.values()].sort((a, b) => b.at - a.at);
  }

  async add(revocation: Revocation): Promise<void> {
    if (this.#known.size >= MAX_REVOCATIONS && !this.#known.has(revocation.id)) {
      throw new HushgateError(
        'too_large',
        `${MAX_REVOCATIONS} revocations are in force, which is the limit; rotate the secret instead`,
      );
    }
    await this.#write([revocation]);
    this.#learn(revocation);
    await this.#sync();
  }

  #write(revocations: Revocation[]): Promise<unknown> {
    const rows = revocations.map((each) => JSON.stringify(each));
    return writeRevocations(this.#parts.redis, [HASH, STAMP], [crypto.randomUUID(), ...rows]);
  }

  #learn(revocation: Revocation): void {
    if (revocation.at >= (this.#known.get(revocation.id)?.at ?? 0)) this.#known.set(revocation.id, revocation);
  }

  /**
   * Gives each early token that a bearer's revocation covers a revocation of its own, and tells whether it added any.
   * Only this gateway knows that the token was early, and the others would accept it once its `iat` has passed.
   */
  #revokeEarlyTokens(): boolean {
    const sizeBefore = this.#known.size;
    for (const identity of this.#earlyTokens) {
      // Half of the list is kept for operators, because a bearer may be able to get any number of tokens.
      if (this.#known.size >= MAX_REVOCATIONS / 2) break;
      const ofBearer = this.#known.get(`sub:${identity.sub}`);
      if (!ofBearer || issuedAtMs(identity) <= ofBearer.at || !this.#earlyTokens.mayPredate(identity, ofBearer.at))
        continue;
      const until = Math.min(ofBearer.until, identity.exp * 1000);
      if (until > Date.now()) this.#learn({ ...ofBearer, id: `token:${identity.tokenId}`, until });
    }
    return this.#known.size > sizeBefore;
  }

  #sync(): Promise<void> {
    this.#syncing = this.#syncing.then(() => this.#run(() => this.#merge()));
    return this.#syncing;
  }

  async #merge(): Promise<void> {
    const { redis } = this.#parts;
    const now = Date.now();
    if (this.#revokeEarlyTokens()) this.#stamp = undefined;
    this.#earlyTokens.forgetOld(now);
    const stamp = await redis.get(STAMP);
    if (stamp === this.#stamp && ![...this.#known.values()].some(({ until }) => until <= now)) return;

    const stored = new Map(
      (await redis.hvals(HASH)).map((json) => revocationSchema.parse(JSON.parse(json))).map((each) => [each.id, each]),
    );
    for (const revocation of stored.values()) this.#learn(revocation);
    this.#revokeEarlyTokens();
    const expired = this.list().flatMap(({ id, until }) => (until <= now ? [id] : []));
    for (const id of expired) this.#known.delete(id);
    if (expired.length > 0) await redis.hdel(HASH, ...expired);
    const lost = this.list().filter(({ id, at }) => at > (stored.get(id)?.at ?? 0));
    if (lost.length > 0) await this.#write(lost);
    this.#stamp = stamp;

    await writeFile(`${this.#file}.new`, JSON.stringify({ version: 1, revocations: this.list() }), {
      mode: 0o600,
      flush: true,
    });
    await rename(`${this.#file}.new`, this.#file);
  }
}
