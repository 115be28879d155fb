import { createHash, createHmac, randomUUID } from 'node:crypto';
import { decodeJwt, errors, jwtVerify, SignJWT } from 'jose';
import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import { isName, NAME_RULE } from '../../shared/names.ts';

export const ROLES = ['player', 'server', 'moderator', 'ops'] as const;
export type Role = (typeof ROLES)[number];

const name = z.string().refine(isName, `must be ${NAME_RULE}`);
const claimsSchema = z.object({
  sub: name,
  role: z.enum(ROLES),
  exp: z.number(),
  iat: z.number().optional(),
  /** These globs match the rooms that a player may use. */
  rooms: z.array(name).optional(),
  /** These are a player's roles in the chat. A dictionary's `exempt` list refers to them. */
  roles: z.array(name).optional(),
});

/** The claims of a token, which say who its bearer is. `exp` and `iat` are seconds since 1970. */
export interface Identity extends z.infer<typeof claimsSchema> {
  /** A hash that identifies the token. It is safe to store and to log, which the token is not. */
  tokenId: string;
}

/** New tokens are signed with the first secret of a list. A token signed with any secret of the list is accepted. */
export interface Secrets {
  staff: string[];
  player: string[];
}

export const derivePlayerSecret = (secret: string): string =>
  createHmac('sha256', secret).update('hushgate player secret').digest('hex');

const secretsFor = (role: unknown, secrets: Secrets): Buffer[] =>
  (role === 'player' ? secrets.player : secrets.staff).map((secret) => Buffer.from(secret));

export type Grant = Pick<Identity, 'sub' | 'role' | 'rooms' | 'roles'>;

export function signToken(grant: Grant, ttlMs: number, secrets: Secrets): Promise<string> {
  const claims = parseClaims({ ...grant, exp: Math.ceil((Date.now() + ttlMs) / 1000) }, 'bad_request');
  return new SignJWT(claims)
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setJti(randomUUID())
    .sign(secretsFor(grant.role, secrets)[0]);
}

/**
 * Checks a token's signature and lifetime. The role in the token decides which secrets may have signed it, so the
 * player secret cannot be used to sign a token with another role.
 */
export async function verifyToken(token: string, secrets: Secrets): Promise<Identity> {
  const identity = readToken(token);
  for (const secret of secretsFor(identity.role, secrets)) {
    try {
      await jwtVerify(token, secret, { algorithms: ['HS256'] });
      return identity;
    } catch (error) {
      if (error instanceof errors.JWSSignatureVerificationFailed) continue;
      if (error instanceof errors.JWTExpired) throw new HushgateError('unauthorized', 'the token has expired');
      if (error instanceof errors.JWTClaimValidationFailed)
        throw new HushgateError('unauthorized', 'the token is not valid yet');
      throw new HushgateError('unauthorized', 'the token must be a JWT signed with HS256');
    }
  }
  const needed = identity.role === 'player' ? 'player secret' : 'secret';
  throw new HushgateError('unauthorized', `the token was not signed with this gateway's ${needed}`);
}

/** Reads a token's claims without checking its signature. */
export function readToken(token: string): Identity {
  let payload: unknown;
  try {
    payload = decodeJwt(token);
  } catch {
    throw new HushgateError('unauthorized', 'the token is not a JWT; make one with "hushgate token"');
  }
  // The signature is left out of the id, because base64 can write the same signature in more than one way.
  const tokenId = createHash('sha256')
    .update(token.slice(0, token.lastIndexOf('.')))
    .digest('base64url');
  return { ...parseClaims(payload, 'unauthorized'), tokenId };
}

function parseClaims(payload: unknown, code: 'bad_request' | 'unauthorized'): z.infer<typeof claimsSchema> {
  const { data, error } = claimsSchema.safeParse(payload);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new HushgateError(code, `the token's "${path.join('.')}" claim is wrong: ${message}`);
}
