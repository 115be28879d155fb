import { HushgateError } from '../../shared/errors.ts';
import { type Identity, type Role, type Secrets, verifyToken } from './tokens.ts';

/** An HTTP caller sends one token again and again; checking its signature each time would cost more than its message. */
const REMEMBERED_TOKENS = 1000;

/** Decides whose a token is, and whether it still counts. */
export class Access {
  readonly #secrets: Secrets;
  readonly #isRevoked: (identity: Identity) => boolean;
  readonly #verified = new Map<string, Identity>();

  constructor(secrets: Secrets, isRevoked: (identity: Identity) => boolean) {
    this.#secrets = secrets;
    this.#isRevoked = isRevoked;
  }

  async identify(token: unknown): Promise<Identity> {
    if (typeof token !== 'string' || token === '') {
      throw new HushgateError('unauthorized', 'a token is needed; make one with "hushgate token"');
    }
    const identity = this.#verified.get(token) ?? (await this.#verify(token));
    const lapse = this.lapseOf(identity, Date.now());
    if (!lapse) return identity;
    throw new HushgateError(
      'unauthorized',
      lapse === 'token_expired' ? 'the token has expired' : 'the token was revoked',
    );
  }

  /** Why a token that was good is good no more. */
  lapseOf(identity: Identity, now: number): 'token_expired' | 'token_revoked' | undefined {
    if (identity.exp * 1000 <= now) return 'token_expired';
    return this.#isRevoked(identity) ? 'token_revoked' : undefined;
  }

  async #verify(token: string): Promise<Identity> {
    const identity = await verifyToken(token, this.#secrets);
    if (this.#verified.size >= REMEMBERED_TOKENS) this.#verified.clear();
    this.#verified.set(token, identity);
    return identity;
  }
}

export const bearerToken = (authorization: string | undefined): string | undefined =>
  /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];

/** `ops` may do everything. */
export function requireRole({ role }: Identity, allowed: readonly Role[], what: string): void {
  if (role === 'ops' || allowed.includes(role)) return;
  const needed = [...new Set([...allowed, 'ops'])].join(' or ');
  throw new HushgateError('forbidden', `${what} needs the role ${needed}; this token's role is ${role}`);
}
