/** Allow phrases that moderators propose and operators accept. */
import { hash } from 'node:crypto';
import { HushgateError } from '../../../shared/errors.ts';
import { faultOfAllow } from '../../../shared/filter/schema.ts';
import type { Case, DecisionRequest, Proposal } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import { type Effect, queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

export const MAX_PROPOSALS = 1000;

/** Returns the effect that stores a proposal. One phrase for one dictionary is one proposal, however often it is made. */
export async function proposeEffect(
  redis: RedisClient,
  dismissed: Case,
  { phrase, dictionary = dismissed.hits[0]?.dictionary }: NonNullable<DecisionRequest['allow']>,
  by: string,
): Promise<Effect> {
  const fault = faultOfAllow(phrase);
  if (fault) throw new HushgateError('bad_request', `"allow.phrase": ${fault}`);
  const terms = [...new Set(dismissed.hits.filter((hit) => hit.dictionary === dictionary).map((hit) => hit.term))];
  if (terms.length === 0)
    throw new HushgateError('bad_request', '"allow.dictionary" must be a dictionary that this message hit');
  if ((await redis.hlen(KEYS.proposals)) >= MAX_PROPOSALS)
    throw new HushgateError('too_large', `${MAX_PROPOSALS} proposals wait, which is the limit; decide without "allow"`);
  const id = `p${hash('sha256', `${dictionary}\n${phrase}`, 'hex').slice(0, 16)}`;
  const proposal: Proposal = { id, dictionary, phrase, terms, caseId: dismissed.id, by, at: Date.now() };
  return ['HSETNX', KEYS.proposals, id, JSON.stringify(proposal)];
}

/** Lists the proposals, oldest first. */
export const listProposals = async (redis: RedisClient): Promise<Proposal[]> =>
  (await redis.hvals(KEYS.proposals)).map((json): Proposal => JSON.parse(json)).sort((a, b) => a.at - b.at);

export async function requireProposal(redis: RedisClient, id: string): Promise<Proposal> {
  const json = await redis.hget(KEYS.proposals, id);
  if (json) return JSON.parse(json);
  throw new HushgateError('not_found', `there is no proposal ${JSON.stringify(id)}; it may have been dealt with`);
}

const closeScript = queueScript<null>('close-proposal');

export async function closeProposal(redis: RedisClient, proposal: Proposal, accepted: boolean, by: string) {
  const { id, dictionary, phrase } = proposal;
  await closeScript(redis, [
    id,
    JSON.stringify({ type: 'proposal', accepted, dictionary, phrase, by, at: Date.now() }),
  ]);
}
