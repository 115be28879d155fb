/**
 * Terms that moderators add for a short time. Each is an ordinary rule with `expires`, in a dictionary that holds only
 * such terms, so it stops hitting on time even if Redis is down. A hash in Redis lists them, so that they can be shown,
 * and be removed from their dictionaries afterwards.
 */
import { hash } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import { type Dictionary, faultOfRule, type TermRule } from '../../../shared/filter/schema.ts';
import type { TemporaryTerm, TemporaryTermRequest } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { applyEffects, type Effect } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';
import { duration } from '../../../shared/settings/setting.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import type { DictionaryService } from '../../dictionaries/service.ts';
import type { Moderator } from '../decisions/decide.ts';

export interface TermParts {
  redis: RedisClient;
  dictionaries: Pick<DictionaryService, 'edit' | 'push' | 'rollout' | 'learn'>;
}

const MAX_TERMS = 200;

/** Moderators who are limited to the same rooms share a dictionary that applies only there. */
const dictionaryNameOf = (rooms: readonly string[] | undefined): string =>
  rooms ? `temporary-${hash('sha1', JSON.stringify([...rooms].sort())).slice(0, 8)}` : 'temporary';

const fieldOf = ({ rooms, term }: Pick<TemporaryTerm, 'rooms' | 'term'>): string =>
  JSON.stringify([dictionaryNameOf(rooms), term]);

const logEffect = (term: TemporaryTerm, by: string, removed?: true): Effect => [
  'log',
  JSON.stringify({ type: 'term', ...term, removed, by, at: Date.now() }),
  'v2',
];

/** Returns a dictionary with only the requested term. */
export function dictionaryOf(
  request: TemporaryTermRequest,
  { globs }: RoomScope,
): Dictionary & { rules: [TermRule & { expires: number }] } {
  const { term, action } = request;
  const rule = { term, action, category: 'raid', expires: Date.now() + (duration.read(`${request.duration}`) ?? 0) };
  const fault = faultOfRule(rule);
  if (fault) throw new HushgateError('bad_request', fault);
  const description = 'Terms that moderators added for a short time';
  return { name: dictionaryNameOf(globs), description, rules: [rule], ...(globs && { rooms: [...globs] }) };
}

const readAll = async (redis: RedisClient): Promise<TemporaryTerm[]> =>
  (await redis.hvals(KEYS.temporaryTerms)).map((json) => JSON.parse(json));

/** Lists the terms in force that the caller may remove, starting with those that expire soonest. */
export async function listTerms(redis: RedisClient, { globs }: RoomScope): Promise<TemporaryTerm[]> {
  return (await readAll(redis))
    .filter(
      ({ expires, rooms }) => expires > Date.now() && (!globs || dictionaryNameOf(rooms) === dictionaryNameOf(globs)),
    )
    .sort((a, b) => a.expires - b.expires);
}

/** Resolves once the term is live on every gateway, or after a few seconds. */
export async function addTerm(
  { redis, dictionaries }: TermParts,
  request: TemporaryTermRequest,
  { by, scope }: Moderator,
): Promise<TemporaryTerm> {
  const dictionary = dictionaryOf(request, scope);
  const { name, rules, rooms } = dictionary;
  if (rooms?.length === 0) throw scope.refusal('a term needs a room to apply in');
  if ((await redis.hlen(KEYS.temporaryTerms)) >= MAX_TERMS)
    throw new HushgateError(
      'too_large',
      `${MAX_TERMS} temporary terms are in force, which is the limit; remove some first`,
    );
  const edit = () => dictionaries.edit(name, { add: rules }, { by });
  const create = () => {
    const upload = { pages: [new TextEncoder().encode(JSON.stringify(dictionary))], contentType: 'application/json' };
    return dictionaries.push(name, upload, {}, { by, expects: 'none' });
  };
  // If another moderator creates the dictionary at the same moment, the edit is tried again.
  const { revision } = await edit().catch(on('not_found', create)).catch(on('precondition_failed', edit));
  const term = { term: request.term, action: request.action, expires: rules[0].expires, rooms };
  await applyEffects(redis, [['HSET', KEYS.temporaryTerms, fieldOf(term), JSON.stringify(term)], logEffect(term, by)]);
  await whenLive(dictionaries, revision);
  return term;
}

export async function removeTerm(parts: TermParts, text: string, { by, scope }: Moderator) {
  const terms = (await listTerms(parts.redis, scope)).filter(({ term }) => term === text);
  if (terms.length === 0)
    throw new HushgateError('not_found', `${JSON.stringify(text)} is no temporary term of your rooms`);
  for (const term of terms) {
    const revision = await withdraw(parts, term, by, [logEffect(term, by, true)]);
    if (revision) await whenLive(parts.dictionaries, revision);
  }
}

export async function removeExpiredTerms(parts: TermParts): Promise<void> {
  for (const term of await readAll(parts.redis))
    if (term.expires <= Date.now()) await withdraw(parts, term, 'expiry', []);
}

/** Returns the new revision, unless an operator has deleted the whole dictionary. */
async function withdraw({ redis, dictionaries }: TermParts, term: TemporaryTerm, by: string, effects: Effect[]) {
  const written = await dictionaries
    .edit(dictionaryNameOf(term.rooms), { remove: [term.term] }, { by })
    .catch(on('not_found', async () => undefined));
  await applyEffects(redis, [['HDEL', KEYS.temporaryTerms, fieldOf(term)], ...effects]);
  return written?.revision;
}

const whenLive = (dictionaries: TermParts['dictionaries'], revision: number) =>
  dictionaries.rollout(revision, { wait: true, timeout: '3s' }, new AbortController().signal);

const on =
  <Result>(code: HushgateError['code'], recover: () => Promise<Result>) =>
  (error: unknown): Promise<Result> => {
    if (error instanceof HushgateError && error.code === code) return recover();
    throw error;
  };
