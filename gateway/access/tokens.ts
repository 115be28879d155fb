import { createHash, createHmac, randomUUID } from 'node:crypto';
import { decodeJwt, errors, jwtVerify, SignJWT } from 'jose';
import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import { isName, NAME_RULE } from '../../shared/names.ts';

export const ROLES = ['player', 'server', 'moderator', 'ops'] as const;
export type Role = (typeof ROLES)[number];

/**
 * A moderator who is limited to some rooms has this role in their token, with the globs in `rooms`. It is a role of its
 * own because version 0.1.0 ignores `rooms` on a moderator's token. That version refuses this role, which is safer
 * than giving it every room. Once the token has been read, the role is `moderator` and the globs are in `limitedTo`.
 */
const ROOM_MODERATOR = 'room-moderator';

const name = z.string().refine(isName, `must be ${NAME_RULE}`);
const claimsSchema = z.object({
  sub: name,
  role: z.enum([...ROLES, ROOM_MODERATOR]),
  exp: z.number(),
  iat: z.number().optional(),
  /** These globs match the rooms that a player or a room moderator may use. Other roles ignore them. */
  rooms: z.array(name).optional(),
  /** These are a player's roles in the chat. A dictionary's `exempt` list refers to them. */
  roles: z.array(name).optional(),
  /** When a player joined the community. Version 0.1.0 ignored this claim, so only a policy refuses a wrong one. */
  joinedAt: z.unknown().optional(),
});

/** The claims of a token, which say who its bearer is. `exp` and `iat` are seconds since 1970. */
export interface Identity extends Omit<z.infer<typeof claimsSchema>, 'role'> {
  role: Role;
  /** These globs match the only rooms that a moderator may work in. Without them, a moderator has all rooms. */
  limitedTo?: string[];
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

export type Grant = Pick<Identity, 'sub' | 'role' | 'rooms' | 'roles' | 'joinedAt' | 'limitedTo'>;

export function signToken(grant: Grant, ttlMs: number, secrets: Secrets): Promise<string> {
  const limit = grant.role === 'moderator' && grant.limitedTo && { role: ROOM_MODERATOR, rooms: grant.limitedTo };
  const claims = parseClaims({ ...grant, ...limit, exp: Math.ceil((Date.now() + ttlMs) / 1000) }, 'bad_request');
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
  // The claims are validated only after the signature, because anyone can write claims that are slow to validate.
  const { role } = decodePayload(token);
  for (const secret of secretsFor(role, secrets)) {
    try {
      await jwtVerify(token, secret, { algorithms: ['HS256'] });
    } catch (error) {
      if (error instanceof errors.JWSSignatureVerificationFailed) continue;
      if (error instanceof errors.JWTExpired) throw new HushgateError('unauthorized', 'the token has expired');
      if (!(error instanceof errors.JWTClaimValidationFailed))
        throw new HushgateError('unauthorized', 'the token must be a JWT signed with HS256');
      const fault = error.reason === 'invalid' ? `'s "${error.claim}" claim must be a number` : ' is not valid yet';
      throw new HushgateError('unauthorized', `the token${fault}`);
    }
    return readToken(token);
  }
  const needed = role === 'player' ? 'player secret' : 'secret';
  throw new HushgateError('unauthorized', `the token was not signed with this gateway's ${needed}`);
}

function decodePayload(token: string): Record<string, unknown> {
  try {
    return decodeJwt(token);
  } catch {
    throw new HushgateError('unauthorized', 'the token is not a JWT; make one with "hushgate token"');
  }
}

/** Reads a token's claims without checking its signature. */
export function readToken(token: string): Identity {
  const payload = decodePayload(token);
  // The signature is left out of the id, because base64 can write the same signature in more than one way.
  const tokenId = createHash('sha256')
    .update(token.slice(0, token.lastIndexOf('.')))
    .digest('base64url');
  const { role, ...claims } = parseClaims(payload, 'unauthorized');
  if (role === ROOM_MODERATOR) return { ...claims, role: 'moderator', limitedTo: claims.rooms ?? [], tokenId };
  return { ...claims, role, tokenId };
}

function parseClaims(payload: unknown, code: 'bad_request' | 'unauthorized'): z.infer<typeof claimsSchema> {
  const { data, error } = claimsSchema.safeParse(payload);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new HushgateError(code, `the token's "${path.join('.')}" claim is wrong: ${message}`);
}
