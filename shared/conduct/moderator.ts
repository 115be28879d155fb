import { HushgateError } from '../errors.ts';
import type { Filter, FilterOptions, Result } from '../filter/result.ts';
import type { RoomRestriction } from './check.ts';
import type { CheckName } from './checks/all.ts';
import { Conduct } from './conduct.ts';
import { type Policy, parsePolicy } from './policy.ts';
import { Traits, writeTraits } from './text/traits.ts';

/** A message for a moderator to check. Checks that need a sender are skipped for a message with no `user`. */
export interface ModeratorMessage {
  text: string;
  user?: string | undefined;
  room?: string | undefined;
  /** When it was sent, in milliseconds since 1970. The default is now. */
  at?: number | undefined;
  roles?: readonly string[] | undefined;
  /** When the sender joined the community, in milliseconds since 1970. Without it nobody is a newcomer. */
  joinedAt?: number | undefined;
  /** A message with the same id and text as a recent one is a retry, and is not counted again. */
  messageId?: string | undefined;
}

/** The filter's result, made stricter by the checks that fired. */
export interface ModeratorResult extends Result {
  /** The names of the checks that fired. */
  checks: CheckName[];
  /** How long the sender should wait, if waiting helps. */
  retryAfterMs?: number;
}

/** Checks messages against dictionaries and a policy. It remembers a little about each sender. */
export interface Moderator {
  check(message: ModeratorMessage): ModeratorResult;
  /** Locks or slows a room for a time. An empty restriction lifts both. */
  restrict(room: string, restriction: RoomRestriction): void;
  /** Drops all that is remembered about a user. */
  forget(user: string): void;
}

export interface PolicyOptions extends FilterOptions {
  /** Without a policy, only the dictionaries apply. */
  policy?: Policy | undefined;
  /** The most senders to remember. The default is 200,000. */
  maxSenders?: number | undefined;
}

export function openModerator(filter: Filter, { policy = {}, mask, maxSenders }: PolicyOptions): Moderator {
  if (maxSenders !== undefined && !(Number.isInteger(maxSenders) && maxSenders > 0))
    throw new HushgateError('bad_request', 'maxSenders must be a whole number above 0');
  const conduct = new Conduct(parsePolicy(policy), { filter, mask, maxSenders });
  const traits = new Traits();

  return {
    check(message) {
      checkFields(message);
      const { text, at = Date.now() } = message;
      // Many programs write `null` for a field that is not set.
      const user = message.user ?? undefined;
      const room = message.room ?? undefined;
      const roles = message.roles ?? undefined;
      const joinedAt = message.joinedAt ?? undefined;
      const retryId = message.messageId ?? undefined;
      const { action, hits, text: masked } = filter.check(text, { room, roles });
      writeTraits(text, hits, traits.words, 0);
      const outcome = conduct.judge({ text, user, room, roles, retryId, at, joinedAt, action, hits }, traits);
      if (!outcome) return { action, text: masked, hits, checks: [] };
      const { checks, retryAfterMs } = outcome;
      const result = { action: outcome.action, text: outcome.masked ?? masked, hits: outcome.hits ?? hits, checks };
      return retryAfterMs === undefined ? result : { ...result, retryAfterMs };
    },
    restrict(room, restriction) {
      if (restriction.lock || restriction.slow) conduct.restrictions.set(room, restriction);
      else conduct.restrictions.delete(room);
    },
    forget: (user) => conduct.forget(user),
  };
}

function checkFields(message: ModeratorMessage): void {
  if (typeof message?.text !== 'string') refuse('check takes a message, such as { text, user, room }');
  const { user, room, messageId, roles, at, joinedAt } = message;
  if (typeof (user ?? '') !== 'string') refuse('"user" must be a string');
  if (typeof (room ?? '') !== 'string') refuse('"room" must be a string');
  if (typeof (messageId ?? '') !== 'string') refuse('"messageId" must be a string');
  if (!Array.isArray(roles ?? [])) refuse('"roles" must be a list of strings');
  if (at !== undefined && !Number.isFinite(at)) refuse('"at" must be a number of milliseconds, as Date.now() gives');
  if (!Number.isFinite(joinedAt ?? 0)) refuse('"joinedAt" must be a number of milliseconds, as Date.now() gives');
}

function refuse(cause: string): never {
  throw new HushgateError('bad_request', cause);
}
