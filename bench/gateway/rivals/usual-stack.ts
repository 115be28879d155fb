// Moderation as it is usually put together: `ws`, one Piscina task a message, `mint-filter`, one `queue.add` a hit.
import { readFileSync } from 'node:fs';
import { Queue } from 'bullmq';
import { Piscina } from 'piscina';
import { WebSocketServer } from 'ws';
import { KEY_PREFIX, openRedis, parseRedisUrl } from '../../../shared/redis/connection.ts';
import { announcedServer } from './announce.ts';

const [termsFile, redisUrl, threads] = process.argv.slice(2);
const connection = openRedis(parseRedisUrl(redisUrl), { purpose: 'blocking' });
const queue = new Queue('review', { connection, prefix: KEY_PREFIX });
const pool = new Piscina<string, { text: string; words: string[] }>({
  filename: new URL('usual-task.js', import.meta.url).href,
  workerData: JSON.parse(readFileSync(termsFile, 'utf8')).rules,
  minThreads: Number(threads),
  maxThreads: Number(threads),
});

new WebSocketServer({ server: announcedServer() }).on('connection', (socket) => {
  socket.send('{"type":"ready"}');
  socket.on('message', async (data) => {
    const { id, text, user, room } = JSON.parse(data.toString());
    const { text: masked, words } = await pool.run(text);
    if (words.length > 0) await queue.add('case', { user, room, text, masked, words });
    socket.send(JSON.stringify({ type: 'verdict', id, text: masked, words }));
  });
});
