import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { key, type RedisClient } from '../../shared/redis/connection.ts';
import type { Revocations } from './revocations.ts';
import type { Member } from './team-api.ts';
import type { Identity } from './tokens.ts';

/** Maps each combination of name, role and rooms to a member. */
const MEMBERS = key('team', 'v1', 'members');
const MAX_MEMBERS = 1000;
const NOTE_EVERY_MS = 60_000;

/**
 * Keeps the list of who has access. Tokens can be signed without asking a gateway, so a person is listed from the first
 * time that they use theirs. The list only informs operators: it never decides whether a token is accepted.
 */
export class Members {
  readonly #redis: RedisClient;
  readonly #revocations: Revocations;
  readonly #log: Log;
  /** Holds what this gateway last wrote for each member, so that most requests write nothing. */
  readonly #noted = new Map<string, Member>();

  constructor(redis: RedisClient, revocations: Revocations, log: Log) {
    this.#redis = redis;
    this.#revocations = revocations;
    this.#log = log;
  }

  /** Records that a token is in use. It never fails, and a request need not wait for it. */
  async note({ sub: name, role, limitedTo: rooms, iat = 0, exp }: Identity): Promise<void> {
    if (role !== 'moderator' && role !== 'ops') return;
    const member: Member = { name, role, rooms, issuedAt: iat * 1000, until: exp * 1000, seenAt: Date.now() };
    const field = JSON.stringify([name, role, rooms]);
    const last = this.#noted.get(field);
    const isFresh = last && member.seenAt - last.seenAt < NOTE_EVERY_MS && member.until - last.until < NOTE_EVERY_MS;
    if (isFresh && this.#hasAccess(last)) return;
    if (this.#noted.size >= MAX_MEMBERS) this.#noted.clear();
    this.#noted.set(field, member);
    await this.#write(field, member).catch((error) =>
      this.#log.debug({ cause: messageOf(error) }, 'Could not record who is signed in'),
    );
  }

  /** Lists the members by name, and deletes those whose access has ended. */
  async list(): Promise<Member[]> {
    const members: Member[] = [];
    const ended: string[] = [];
    for (const [field, json] of Object.entries(await this.#redis.hgetall(MEMBERS))) {
      const member: Member = JSON.parse(json);
      if (this.#hasAccess(member)) members.push(member);
      else ended.push(field);
    }
    if (ended.length > 0) await this.#redis.hdel(MEMBERS, ...ended);
    return members.sort((a, b) => a.name.localeCompare(b.name));
  }

  async #write(field: string, member: Member): Promise<void> {
    const json = await this.#redis.hget(MEMBERS, field);
    if (!json && (await this.#redis.hlen(MEMBERS)) >= MAX_MEMBERS && (await this.list()).length >= MAX_MEMBERS) return;
    // A person may have several tokens, and has access until the last of them ends.
    const stored: Member | undefined = json ? JSON.parse(json) : undefined;
    const other = stored && this.#hasAccess(stored) ? stored : member;
    const merged = { issuedAt: Math.max(other.issuedAt, member.issuedAt), until: Math.max(other.until, member.until) };
    await this.#redis.hset(MEMBERS, field, JSON.stringify({ ...member, ...merged }));
  }

  #hasAccess({ name, issuedAt, until }: Member): boolean {
    return until > Date.now() && !this.#revocations.coversBearer(name, issuedAt);
  }
}
