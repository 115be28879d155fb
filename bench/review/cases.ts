// Cases to measure with, and a Redis to put them in.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { startEmbeddedRedis } from '../../gateway/embedded-redis/server.ts';
import type { Checked } from '../../gateway/moderation/checked.ts';
import { Recorder } from '../../gateway/review/journal/recorder.ts';
import { RoomContext } from '../../gateway/review/journal/room-context.ts';
import { createFilter, type Result } from '../../shared/index.ts';
import { encodeRecords, findLines } from '../../shared/queue/journal-format.ts';
import { openRedis, parseRedisUrl, type RedisClient } from '../../shared/redis/connection.ts';
import { caseMaker, enqueue, MAX_BATCH } from '../../workers/shipping/enqueue.ts';
import { seededRandom } from '../workload.ts';

export interface Setup {
  quick: boolean;
  hits: Hits;
  folder: string;
}

export const USERS = 10_000;
export const ROOMS = 50;
const RULES = { maxWaitingCases: Number.MAX_SAFE_INTEGER, holdTimeoutMs: 86_400_000, autoMute: undefined };

/** An endless run of the workload's messages with hits, each from one of many users in one of some rooms. */
export class Hits {
  readonly #checked: { text: string; result: Result }[];
  readonly #recorder = new Recorder(new RoomContext(2 * ROOMS));
  readonly #random = seededRandom(5);
  #made = 0;

  constructor(terms: string[], messages: string[]) {
    const rules = terms.map((term, n) => ({ term, severity: ([1, 2, 3] as const)[n % 3], category: `kind ${n % 5}` }));
    const filter = createFilter([{ name: 'bench', rules }]);
    this.#checked = messages
      .map((text) => ({ text, result: filter.check(text) }))
      .filter(({ result }) => result.hits.length > 0);
    if (this.#checked.length === 0) throw new Error('no message has a hit');
  }

  /** As the journal holds them. */
  take(count: number): Buffer {
    const messages = Array.from({ length: count }, () => this.#next());
    for (const message of messages) this.#recorder.observe(message);
    return Buffer.from(encodeRecords(this.#recorder.recordsOf(messages)));
  }

  #next(): Checked {
    const { text, result } = this.#checked[this.#made % this.#checked.length];
    const hitsJson = JSON.stringify(result.hits);
    return {
      messageId: `message-${this.#made++}`,
      retryable: true,
      user: `user-${Math.floor(this.#random() * USERS)}`,
      room: `room-${Math.floor(this.#random() * ROOMS)}`,
      roles: undefined,
      joinedAt: undefined,
      additions: undefined,
      text,
      metaJson: undefined,
      published: true,
      shadow: false,
      at: Date.now(),
      revision: 1,
      action: this.#random() < 0.02 ? 'hold' : 'mask',
      masked: result.text,
      hitsJson,
      reviewHitsJson: hitsJson,
      severity: Math.max(...result.hits.map(({ severity }) => severity)),
    };
  }
}

/** What the shipper's thread does with ranges of the journal that it has read. */
export async function ship(redis: RedisClient, batches: Buffer[]): Promise<void> {
  const [segment, caseOf] = [crypto.randomUUID(), caseMaker()];
  let from = 0;
  for (const batch of batches) {
    const { bytes, lines, end } = findLines(batch, from, MAX_BATCH);
    const cases = lines.map((line) => caseOf(bytes, line));
    from = await enqueue(redis, { segment, from, end, bytes }, cases, RULES);
  }
}

/** Append-only, but never rewriting its file, which would fall on whatever is measured at that moment. */
export async function startRedis(folder: string) {
  const dataDir = mkdtempSync(join(folder, 'review-'));
  const server = await startEmbeddedRedis({ dataDir, log: pino({ level: 'warn' }) });
  const redis = openRedis(parseRedisUrl(server.url), { purpose: 'blocking' });
  await redis.config('SET', 'auto-aof-rewrite-percentage', '0');
  return {
    redis,
    url: server.url,
    dataDir,
    async stop() {
      redis.disconnect();
      await server.stop();
    },
  };
}
