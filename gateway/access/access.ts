import { HushgateError } from '../../shared/errors.ts';
import { issuedAtMs } from './early-tokens.ts';
import { type Identity, type Role, type Secrets, verifyToken } from './tokens.ts';

/**
 * Verified tokens are cached, because an HTTP caller sends the same token with every request, and checking its
 * signature costs more than checking its message.
 */
const MAX_CACHED_TOKENS = 1000;

/** Verifies tokens, and tells whether a verified token has since expired or been revoked. */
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
    const reason = this.invalidReasonOf(identity, Date.now());
    if (!reason) return identity;
    if (reason === 'token_expired') throw new HushgateError('unauthorized', 'the token has expired');
    const advice = issuedAtMs(identity) > Date.now() ? `; its "iat" is in the future, so check its issuer's clock` : '';
    throw new HushgateError('unauthorized', `the token was revoked${advice}`);
  }

  /** Returns why a token that was once accepted is no longer valid, or `undefined` while it is valid. */
  invalidReasonOf(identity: Identity, now: number): 'token_expired' | 'token_revoked' | undefined {
    if (identity.exp * 1000 <= now) return 'token_expired';
    return this.#isRevoked(identity) ? 'token_revoked' : undefined;
  }

  async #verify(token: string): Promise<Identity> {
    const identity = await verifyToken(token, this.#secrets);
    if (this.#verified.size >= MAX_CACHED_TOKENS) this.#verified.clear();
    this.#verified.set(token, identity);
    return identity;
  }
}

export const bearerToken = (authorization: string | undefined): string | undefined =>
  /^Bearer +(\S+) *$/i.exec(authorization ?? '')?.[1];

/** Throws `forbidden` unless the token has one of the allowed roles. The `ops` role is always allowed. */
export function requireRole({ role }: Identity, allowed: readonly Role[], what: string): void {
  if (role === 'ops' || allowed.includes(role)) return;
  const needed = [...new Set([...allowed, 'ops'])].join(' or ');
  throw new HushgateError('forbidden', `${what} needs the role ${needed}; this token's role is ${role}`);
}
