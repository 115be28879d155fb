import { hash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import { key, type RedisClient } from '../../shared/redis/connection.ts';
import { duration } from '../../shared/settings/setting.ts';
import type { Revocations } from './revocations.ts';
import type { Invitation, InvitationRequest, NewInvitation } from './team-api.ts';
import { type Secrets, signToken } from './tokens.ts';

/** Maps the hash of each code to its invitation, so that a copy of Redis holds no code that could be used. */
const INVITATIONS = key('team', 'v1', 'invitations');
const INVITATION_MS = 7 * 86_400_000;
const MAX_INVITATIONS = 1000;

const fieldOf = (code: string): string => hash('sha256', code);

/**
 * An invitation is a code that can be exchanged once for a moderator's token. A link that is left in a chat's history
 * is therefore worth nothing after it has been used.
 */
export class Invitations {
  readonly #redis: RedisClient;
  readonly #revocations: Revocations;
  readonly #secrets: Secrets;

  constructor(redis: RedisClient, revocations: Revocations, secrets: Secrets) {
    this.#redis = redis;
    this.#revocations = revocations;
    this.#secrets = secrets;
  }

  async create({ name, rooms, ttl }: InvitationRequest, by: string): Promise<NewInvitation> {
    if ((await this.list()).length >= MAX_INVITATIONS) {
      throw new HushgateError('too_large', `${MAX_INVITATIONS} invitations are open, which is the limit; revoke some`);
    }
    const [code, at] = [randomBytes(24).toString('base64url'), Date.now()];
    const invitation = { name, rooms, ttlMs: duration.read(ttl) ?? 0, by, at, until: at + INVITATION_MS };
    await this.#redis.hset(INVITATIONS, fieldOf(code), JSON.stringify(invitation));
    return { ...invitation, code };
  }

  /** Lists the open invitations, newest first, and deletes the others. */
  async list(): Promise<Invitation[]> {
    const open: Invitation[] = [];
    const closed: string[] = [];
    for (const [field, json] of Object.entries(await this.#redis.hgetall(INVITATIONS))) {
      const invitation: Invitation = JSON.parse(json);
      if (this.#isOpen(invitation)) open.push(invitation);
      else closed.push(field);
    }
    if (closed.length > 0) await this.#redis.hdel(INVITATIONS, ...closed);
    return open.sort((a, b) => b.at - a.at);
  }

  /** Uses up an invitation, and returns the moderator's token. */
  async accept(code: string): Promise<string> {
    const json = await this.#redis.hget(INVITATIONS, fieldOf(code));
    const invitation: Invitation | undefined = json ? JSON.parse(json) : undefined;
    // If two requests race, only the one that deletes the invitation gets a token.
    if (!invitation || !this.#isOpen(invitation) || (await this.#redis.hdel(INVITATIONS, fieldOf(code))) === 0) {
      throw new HushgateError('not_found', 'this invitation has been used, revoked or has expired; ask for a new one');
    }
    const { name: sub, rooms: limitedTo, ttlMs } = invitation;
    // A token's time of issue is in whole seconds, so a revocation made earlier in this second would cover it.
    if (this.#revocations.coversBearer(sub, Date.now() - 1000)) await sleep(1000);
    return signToken({ role: 'moderator', sub, limitedTo }, ttlMs, this.#secrets);
  }

  /** Revoking either the invited person or the operator who invited them also ends the invitation. */
  #isOpen({ name, by, at, until }: Invitation): boolean {
    return until > Date.now() && ![name, by].some((sub) => this.#revocations.coversBearer(sub, at));
  }
}
