// A well-behaved client on a thread of its own, so that the test's work does not delay it. It sends one message after
// another, and reports its longest wait and the gateway's growth in memory since it was last asked.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parentPort, workerData } from 'node:worker_threads';
import { WebSocket } from 'ws';

const { wsUrl, token, pid } = workerData;
const field = (file, index) => Number(readFileSync(file, 'utf8').split(' ')[index]);
const residentBytes = () => 4096 * field(`/proc/${pid}/statm`, 1);

/** Returns how long a thread has been ready to run while other work had the cores. That is not the gateway's doing. */
function starvedMs(thread) {
  try {
    return field(`${thread}/schedstat`, 1) / 1e6;
  } catch {
    return 0;
  }
}

const socket = new WebSocket(wsUrl, { headers: { authorization: `Bearer ${token}` } });
await once(socket, 'message');
const asked = [];
parentPort.on('message', () => asked.push(true)).postMessage('ready');

for (;;) {
  const others = readdirSync(`/proc/${pid}/task`).filter((id) => id !== `${pid}`);
  const threads = ['/proc/thread-self', ...[pid, ...others].map((id) => `/proc/${pid}/task/${id}`)];
  const residentBefore = residentBytes();
  const worst = { delayMs: 0, grownBytes: 0 };
  for (let isLast = false; !isLast; await sleep(2)) {
    isLast = asked.pop();
    const startedAt = performance.now();
    const before = threads.map(starvedMs);
    // The hit sends the message through a matching thread.
    socket.send('{"type":"moderate","text":"meh"}');
    const [reply] = await once(socket, 'message');
    if (JSON.parse(reply).text !== '***') throw new Error(`the bystander got ${reply}`);
    const waitedMs = performance.now() - startedAt;
    const [own, main, ...rest] = threads.map((thread, index) => starvedMs(thread) - before[index]);
    worst.delayMs = Math.max(worst.delayMs, waitedMs - own - main - Math.max(0, ...rest));
    worst.grownBytes = Math.max(worst.grownBytes, residentBytes() - residentBefore);
  }
  parentPort.postMessage(worst);
}
