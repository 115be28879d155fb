/** Posts decisions to the configured URL, signed as Standard Webhooks has it, and retried through a BullMQ queue. */
import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../shared/config.ts';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import { KEY_PREFIX, openRedis, type RedisAddress, type RedisClient } from '../../shared/redis.ts';
import type { AuditEntry } from '../../shared/review/api.ts';
import { WEBHOOK_QUEUE } from '../../shared/review/keys.ts';
import { readEntry } from '../../shared/review/log.ts';

type WebhookSettings = Pick<Config, 'webhookUrl' | 'webhookSecret' | 'webhookBackoff'>;

interface WebhookParts {
  config: WebhookSettings;
  log: Log;
  address: RedisAddress;
  redis: RedisClient;
}

/** With the default backoff, the last comes about 23 hours after the first. */
const ATTEMPTS = 15;
const CONCURRENCY = 16;
const ANSWER_TIMEOUT_MS = 15_000;
const FAILURES_KEPT = 10_000;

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

/** Gives the way to stop, or nothing if webhooks are off. */
export async function startWebhooks({ config, log, address, redis }: WebhookParts) {
  const { webhookUrl, webhookSecret } = config;
  if (!webhookUrl || !webhookSecret) return undefined;
  const { Worker } = await import('bullmq');
  const connection = openRedis(address, { purpose: 'blocking' });
  const worker = new Worker<{ cursor: string }>(
    WEBHOOK_QUEUE,
    async ({ data }) => {
      // The job holds no text, so an erased decision is neither kept in it nor sent.
      const entry = await readEntry(redis, data.cursor);
      if (entry) await post(webhookUrl, webhookSecret, entry);
    },
    { connection, prefix: KEY_PREFIX, concurrency: CONCURRENCY, maxStalledCount: ATTEMPTS },
  );
  worker.on('error', (error) => log.debug({ cause: error.message }, 'The webhook worker lost Redis'));
  worker.on('failed', (job, error) => {
    const fields = { cursor: job?.data.cursor, attempt: job?.attemptsMade, cause: error.message };
    if (job?.attemptsMade === 1) log.warn(fields, 'A webhook failed; trying again');
    if (job?.attemptsMade === ATTEMPTS) log.error(fields, 'Gave up on a webhook');
  });

  /** Posts under way get `graceMs` to finish. Another gateway takes over what is left. */
  return async (graceMs: number): Promise<void> => {
    await Promise.race([worker.close(), sleep(graceMs, undefined, { ref: false })]);
    connection.disconnect();
  };
}

async function post(url: string, secrets: Buffer[], entry: AuditEntry): Promise<void> {
  const id = `msg_${entry.cursor}`;
  const timestamp = `${Math.floor(Date.now() / 1000)}`;
  const body = JSON.stringify({ type: 'case.decided', timestamp: new Date(entry.at).toISOString(), data: entry });
  const sign = (secret: Buffer) => createHmac('sha256', secret).update(`${id}.${timestamp}.${body}`).digest('base64');
  const response = await fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': secrets.map((secret) => `v1,${sign(secret)}`).join(' '),
    },
    body,
    // Only the configured address is ever called.
    redirect: 'manual',
    signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
  }).catch((error: Error) => {
    throw new Error(messageOf(error.cause ?? error));
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`the receiver answered ${response.status}`);
}
