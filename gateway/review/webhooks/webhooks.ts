/** Posts decisions to the configured URL, with Standard Webhooks signatures. A BullMQ queue retries them. */
import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import type { AuditEntry } from '../../../shared/queue/api.ts';
import { WEBHOOK_QUEUE } from '../../../shared/queue/bullmq.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import { KEY_PREFIX, openRedis, type RedisAddress, type RedisClient } from '../../../shared/redis/connection.ts';
import type { Config } from '../../../shared/settings/config.ts';
import type { Loops } from '../../background/loops.ts';
import { readEntry } from '../audit/log.ts';
import { postJson } from './post.ts';

type WebhookSettings = Pick<Config, 'webhookUrl' | 'webhookSecret' | 'webhookBackoff'>;

interface WebhookParts {
  config: WebhookSettings;
  log: Log;
  loops: Loops;
  address: RedisAddress;
  redis: RedisClient;
}

/** With the default backoff, the last attempt comes about 23 hours after the first. */
const ATTEMPTS = 15;
const CONCURRENCY = 16;
const ANSWER_TIMEOUT_MS = 15_000;
const FAILURES_KEPT = 10_000;
const WATCH_EVERY_MS = 5000;

const nextWebhookScript = queueScript<string | null>('next-webhook');

/** The options of a webhook's job as BullMQ stores them, or `undefined` if webhooks are off. */
export function webhookOptionsOf({ webhookUrl, webhookSecret, webhookBackoff }: WebhookSettings): string | undefined {
  if (!webhookUrl) return undefined;
  if (!webhookSecret) {
    const advice = 'make one with: echo whsec_$(openssl rand -base64 32)';
    throw new HushgateError('bad_request', `HUSHGATE_WEBHOOK_URL needs HUSHGATE_WEBHOOK_SECRET; ${advice}`);
  }
  const backoff = { type: 'exponential', delay: webhookBackoff };
  return JSON.stringify({ attempts: ATTEMPTS, backoff, removeOnComplete: true, removeOnFail: FAILURES_KEPT });
}

/** Returns a function that stops the posting, or `undefined` if webhooks are off. */
export async function startWebhooks({ config, log, loops, address, redis }: WebhookParts) {
  const { webhookUrl, webhookSecret } = config;
  if (!webhookUrl || !webhookSecret) return undefined;
  const { Worker } = await import('bullmq');
  let posting = 0;
  /** The error of the last post if it failed, or an error of the worker since the last look. */
  let postFault: unknown;
  let workerFault: unknown;

  const postEntry = async ({ data }: { data: { cursor: string } }) => {
    posting++;
    try {
      // The job holds no text, so an erased decision is neither kept in it nor sent.
      const entry = await readEntry(redis, data.cursor);
      if (entry) await post(webhookUrl, webhookSecret, entry);
      postFault = undefined;
    } catch (error) {
      postFault = error;
      throw error;
    } finally {
      posting--;
    }
  };

  /** Returns a function that stops the worker. Running posts get `graceMs` to finish; another worker does the rest. */
  function startWorker(): (graceMs: number) => Promise<void> {
    const connection = openRedis(address, { purpose: 'blocking' });
    const options = { connection, prefix: KEY_PREFIX, concurrency: CONCURRENCY, maxStalledCount: ATTEMPTS };
    const worker = new Worker(WEBHOOK_QUEUE, postEntry, options);
    worker.on('error', (error) => {
      workerFault = error;
    });
    worker.on('failed', (job, error) => {
      const fields = { cursor: job?.data.cursor, attempt: job?.attemptsMade, cause: error.message };
      if (job?.attemptsMade === 1) log.warn(fields, 'A webhook failed; trying again');
      if (job?.attemptsMade === ATTEMPTS) log.error(fields, 'Gave up on a webhook');
    });
    return async (graceMs) => {
      await Promise.race([worker.close().catch(() => {}), sleep(graceMs, undefined, { ref: false })]);
      connection.disconnect();
    };
  }

  // A BullMQ worker waits for Redis without limit, so a connection that dies silently, as in a failover, stops it for
  // ever. The sign of that is a job that stays first in line while nothing is being posted.
  let stopWorker = startWorker();
  let firstBefore: string | null = null;
  let stopped = false;
  const stopWatching = loops.repeat('post webhooks', WATCH_EVERY_MS, async () => {
    const first = await nextWebhookScript(redis);
    const isStuck = first !== null && first === firstBefore && posting === 0;
    firstBefore = isStuck ? null : first;
    if (isStuck && !stopped) {
      log.warn('The webhook worker takes no jobs; starting a new one');
      void stopWorker(0);
      stopWorker = startWorker();
    }
    const fault = postFault ?? workerFault;
    workerFault = undefined;
    if (fault) throw fault;
  });

  return (graceMs: number): Promise<void> => {
    stopped = true;
    stopWatching();
    return stopWorker(graceMs);
  };
}

async function post(url: string, secrets: Uint8Array[], entry: AuditEntry): Promise<void> {
  const id = `msg_${entry.cursor}`;
  const timestamp = `${Math.floor(Date.now() / 1000)}`;
  const type = entry.type === 'undo' ? 'case.undone' : 'case.decided';
  const body = JSON.stringify({ type, timestamp: new Date(entry.at).toISOString(), data: entry });
  const sign = (secret: Uint8Array) =>
    createHmac('sha256', secret).update(`${id}.${timestamp}.${body}`).digest('base64');
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': secrets.map((secret) => `v1,${sign(secret)}`).join(' '),
  };
  await postJson(url, body, headers, ANSWER_TIMEOUT_MS);
}
