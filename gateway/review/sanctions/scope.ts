/** A sanction holds in every room, so these rules say what a moderator of only some rooms may do with one. */
import type { SanctionKind } from '../../../shared/queue/api.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import type { Identity } from '../../access/tokens.ts';
import { senderRecord } from '../users/sender-record.ts';
import { sanctionsOf } from './store.ts';

/** Throws unless one of the user's latest cases is in the caller's rooms. */
export async function requireSenderInScope(redis: RedisClient, user: string, scope: RoomScope): Promise<void> {
  if (scope.isLimited && scope.filter((await senderRecord(redis, user)).cases).length === 0)
    throw scope.refusal('this user has no recent case in your rooms');
}

/** Throws if a limited moderator is about to replace or lift a sanction that someone else imposed. */
export async function requireOwnSanctions(
  redis: RedisClient,
  user: string,
  kinds: readonly SanctionKind[],
  { identity, scope }: { identity: Identity; scope: RoomScope },
): Promise<void> {
  if (
    scope.isLimited &&
    (await sanctionsOf(redis, user)).some(({ kind, by }) => kinds.includes(kind) && by !== identity.sub)
  )
    throw scope.refusal('someone else imposed this sanction');
}
