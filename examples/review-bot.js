// A plain BullMQ worker on the review queue. It settles the clear cases and leaves the rest to the moderators.
// A classifier would go where `judge` is.
import { Worker } from 'bullmq';
import { Redis } from 'ioredis';

const { HUSHGATE_REDIS_URL: url } = process.env;
if (!url) throw new Error("Set HUSHGATE_REDIS_URL to the gateway's Redis, which it prints when it starts");

function judge({ action, hits }) {
  const severity = Math.max(...hits.map((hit) => hit.severity));
  if (action === 'hold') return { decision: 'escalate', note: 'Somebody is waiting on this one' };
  if (severity === 3) return { decision: 'remove', note: 'Severe', sanction: { kind: 'mute', duration: '10m' } };
  if (severity === 1) return { decision: 'confirm', note: 'Mild, and masked already' };
  return { decision: 'escalate', note: 'Depends on the context' };
}

const connection = new Redis(url.replace('unix://', ''), { maxRetriesPerRequest: null });
const worker = new Worker('review', async (job) => judge(job.data), { connection, prefix: '{hushgate}', name: 'bot' });
worker.on('completed', (job, { decision }) => console.log(`${job.data.messageId}: ${decision}`));
worker.on('error', (error) => console.error(error.message));

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => worker.close().then(() => connection.disconnect()));
}

await worker.waitUntilReady();
console.log('Listening on the review queue');
