import { once } from 'node:events';
import { excerpt, refuse } from '../../../shared/dictionary/readers/fault.ts';
import type { ReadOptions, WordList } from '../../../shared/dictionary/readers/read.ts';
import { termOf } from '../../../shared/dictionary/readers/table.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { openRedis, parseRedisUrl, type RedisClient } from '../../../shared/redis/connection.ts';
import { createLimitCheck } from './bytes.ts';
import { readValues } from './values.ts';

/** Pages are small, so that no command stalls a server that has other work. */
const PAGE = 5000;
const PASSES = 4;

async function* pagesOf(redis: RedisClient, key: string, type: 'set' | 'list'): AsyncGenerator<Buffer[]> {
  for (let start = 0; type === 'list'; start += PAGE) {
    const page = await redis.lrangeBuffer(key, start, start + PAGE - 1);
    yield page;
    if (page.length < PAGE) return;
  }
  let cursor = '0';
  do {
    const [next, page] = await redis.sscanBuffer(key, cursor, 'COUNT', PAGE);
    yield page;
    cursor = next.toString();
  } while (cursor !== '0');
}

/**
 * Reads all members once, and sorts those of a set. Each holds its bytes as a Latin-1 string, which takes a tenth of
 * the memory of a Buffer.
 */
async function readPass(redis: RedisClient, key: string): Promise<{ members: string[]; pages: number }> {
  const type = await redis.type(key);
  if (type === 'none') return { members: [], pages: 0 };
  if (type !== 'set' && type !== 'list') refuse(`the key ${excerpt(key)} is a ${type}, not a set or a list`);
  const count = createLimitCheck();
  const members: string[] = [];
  let pages = 0;
  for await (const page of pagesOf(redis, key, type)) {
    pages++;
    for (const member of page) {
      count(member.length);
      members.push(member.toString('latin1'));
    }
  }
  return { members: type === 'set' ? [...new Set(members)].sort() : members, pages };
}

/** Paging through a key that is being rewritten skips members, so a long one is read until two passes agree. */
async function readMembers(redis: RedisClient, key: string): Promise<string[]> {
  let earlier: string[] | undefined;
  for (let pass = 0; pass < PASSES; pass++) {
    const { members, pages } = await readPass(redis, key);
    const agrees = earlier?.length === members.length && earlier.every((member, at) => member === members[at]);
    if (pages <= 1 || agrees) return members;
    earlier = members;
  }
  throw new HushgateError('unavailable', `the key ${excerpt(key)} kept changing while it was read`);
}

/** Returns a function that reads a Redis set or list in which each member is a term. */
export function redisSource(
  url: string,
  key: string,
  options: ReadOptions,
): (signal: AbortSignal) => Promise<WordList> {
  if (!key) refuse('name the set or list after a #, as in redis://localhost:6379/0#banned-words');
  const address = parseRedisUrl(url, process.env.HUSHGATE_REDIS_CA_FILE);

  return async (signal) => {
    const redis = openRedis(address, { purpose: 'commands' });
    signal.addEventListener('abort', () => redis.disconnect());
    await once(redis, 'ready', { signal });
    const members = await readMembers(redis, key);
    return readValues('member', options, ({ list, decode }) => {
      for (const [index, member] of members.entries()) {
        const position = index + 1;
        const term = termOf(decode(Buffer.from(member, 'latin1'), position), position, list);
        if (/^["{]/.test(term))
          list.warn('quote', position, () => `${excerpt(term)} is read as it stands, not as JSON`);
        if (term) list.add(term, position);
      }
    });
  };
}
