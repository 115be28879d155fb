/**
 * Reads a message's fields from a frame or a request body. This is written by hand, because a schema library would
 * cost more than checking the message does.
 */

import { HushgateError } from '../../shared/errors.ts';
import type { Fields } from '../../shared/fields.ts';
import { isName, NAME_RULE } from '../../shared/names.ts';
import { type Config, variableOf } from '../../shared/settings/config.ts';

export interface Input {
  text: string;
  user: string | undefined;
  room: string | undefined;
  roles: readonly string[] | undefined;
  /** A wrong value is NaN here. Only a policy refuses it, since version 0.1.0 ignored this field. */
  joinedAt: number | undefined;
  messageId: string | undefined;
  metaJson: string | undefined;
}

export const MAX_ROLES = 64;

/** `null` counts as absent, since that is how many languages write a field that is not set. */
export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

export function readInput(fields: Fields, config: Config): Input {
  const { text, user, room, roles, joinedAt, messageId, meta } = fields;
  if (typeof text !== 'string') throw new HushgateError('bad_request', '"text" must be a string');
  if (text.length > config.maxTextLength) throw overLimit('"text"', 'UTF-16 units', 'maxTextLength', config);
  return {
    text,
    user: isAbsent(user) ? undefined : readName('user', user),
    room: isAbsent(room) ? undefined : readName('room', room),
    roles: isAbsent(roles) ? undefined : readRoles(roles),
    joinedAt: readJoinedAt(joinedAt),
    messageId: isAbsent(messageId) ? undefined : readName('messageId', messageId),
    metaJson: isAbsent(meta) ? undefined : readMeta(meta, config),
  };
}

export function readJoinedAt(value: unknown): number | undefined {
  if (isAbsent(value)) return undefined;
  return typeof value === 'number' && Number.isFinite(value) ? value : Number.NaN;
}

export function readName(field: string, value: unknown): string {
  if (isName(value)) return value;
  throw new HushgateError('bad_request', `"${field}" must be ${NAME_RULE}`);
}

type Limit = { [Name in keyof Config]: Config[Name] extends number ? Name : never }[keyof Config];

export function overLimit(what: string, unit: string, limit: Limit, config: Config): HushgateError {
  return new HushgateError('too_large', `${what} is over the limit of ${config[limit]} ${unit} (${variableOf(limit)})`);
}

/** Returns `undefined` for a value that nests too deeply to be written as JSON. */
export function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

function readRoles(roles: unknown): string[] {
  if (Array.isArray(roles) && roles.length <= MAX_ROLES && roles.every(isName)) return roles;
  throw new HushgateError('bad_request', `"roles" must be a list of at most ${MAX_ROLES}, each ${NAME_RULE}`);
}

function readMeta(meta: unknown, config: Config): string {
  const json = toJson(meta);
  if (json !== undefined && Buffer.byteLength(json) <= config.maxMetaBytes) return json;
  throw overLimit('"meta"', 'bytes', 'maxMetaBytes', config);
}
