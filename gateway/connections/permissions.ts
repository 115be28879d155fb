import { HushgateError } from '../../shared/errors.ts';
import { fitsGlob } from '../../shared/glob.ts';
import { requireRole } from '../access/access.ts';
import type { Identity, Role } from '../access/tokens.ts';
import { type Input, readJoinedAt } from '../moderation/input.ts';

/** The roles that may send each request, besides `ops`. Every authenticated client may send `auth` and `ping`. */
const ROLES_FOR = {
  moderate: ['server'],
  publish: ['player', 'server'],
  join: ['player', 'server'],
  leave: ['player', 'server'],
  subscribe: ['server'],
} satisfies Record<string, Role[]>;

export function requirePermission(identity: Identity, type: keyof typeof ROLES_FOR): void {
  requireRole(identity, ROLES_FOR[type], type);
}

export function mayUseRoom({ role, rooms = [] }: Identity, room: string): boolean {
  return role !== 'player' || rooms.some((glob) => fitsGlob(glob, room));
}

export function requireRoom(identity: Identity, room: string): void {
  if (!mayUseRoom(identity, room))
    throw new HushgateError('forbidden', `the token's "rooms" claim does not cover ${JSON.stringify(room)}`);
}

/** Takes a player's name, roles and time of joining from the token, and refuses a message that tries to set them itself. */
export function asPlayer(identity: Identity, input: Input): Input {
  const { user, messageId, metaJson: meta, roles } = input;
  for (const [field, value] of Object.entries({ user, messageId, meta, roles })) {
    if (value !== undefined) throw new HushgateError('forbidden', `a player cannot set "${field}"`);
  }
  return { ...input, user: identity.sub, roles: identity.roles, joinedAt: readJoinedAt(identity.joinedAt) };
}
