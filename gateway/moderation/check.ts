import { HushgateError } from '../../shared/errors.ts';
import type { Fields } from '../../shared/fields.ts';
import type { CheckInput, CheckVerdict } from '../../shared/protocol/frames.ts';
import type { Config } from '../../shared/settings/config.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import { readInput } from './input.ts';

/** Reads a `check` frame, or the body of `POST /v1/check`. */
export function readCheck({ text, room, roles, kind }: Fields, config: Config): CheckInput {
  const input = readInput({ text, room, roles }, config);
  kind ??= 'message';
  if (kind !== 'message' && kind !== 'name')
    throw new HushgateError('bad_request', '"kind" must be "message" or "name"');
  return { text: input.text, room: input.room, roles: input.roles, kind };
}

/** Runs the filter alone. This opens no case, and is left out of the rooms' context and of the counts. */
export async function checkText(pool: Pool, { text, room, roles, kind }: CheckInput): Promise<CheckVerdict> {
  const { revision, failed, actions, masked, hitsJson } = await pool.check({
    texts: [text],
    rooms: [room],
    roles: [roles],
    kind,
  });
  if (failed.length > 0) throw new HushgateError('unavailable', 'the message could not be checked');
  return { action: actions[0] ?? 'allow', text: masked[0] ?? text, hits: JSON.parse(hitsJson[0] ?? '[]'), revision };
}
