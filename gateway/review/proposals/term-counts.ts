/** How often each term made a case, and how those cases ended. */

import type { TermList, TermQuery } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

const TERM_COUNTS = ['hits', 'dismissed', 'upheld'] as const;

export async function listTerms(redis: RedisClient, { sort, limit }: TermQuery): Promise<TermList> {
  const members = await redis.zrevrange(KEYS.terms + sort, 0, limit - 1);
  if (members.length === 0) return { terms: [] };
  const counts = await Promise.all(TERM_COUNTS.map((count) => redis.zmscore(KEYS.terms + count, members)));
  return {
    terms: members.map((member, index) => {
      const [dictionary, term] = JSON.parse(member);
      const [hits, dismissed, upheld] = counts.map((scores) => Number(scores[index]));
      return { dictionary, term, hits, dismissed, upheld };
    }),
  };
}
