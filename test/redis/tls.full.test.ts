import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { openRedis, parseRedisUrl, whenReady } from '../../shared/redis/connection.ts';
import { makeCertificate } from '../harness/certificate.ts';
import { startRedis } from '../harness/redis.ts';

test('a server behind a shared TLS address is asked for by name', async ({ onTestFinished }) => {
  const [server, { certFile, keyFile }] = await Promise.all([startRedis(), makeCertificate('DNS:localhost')]);
  const front = createServer({ cert: readFileSync(certFile), key: readFileSync(keyFile) }, (socket) => {
    if (socket.servername === 'localhost') pipeline(socket, connect(server.port, '127.0.0.1'), socket, () => {});
    else socket.destroy();
  });
  await once(front.listen(0, 'localhost'), 'listening');
  const redis = openRedis(parseRedisUrl(`rediss://localhost:${front.address().port}`, certFile), {
    purpose: 'commands',
  });
  onTestFinished(() => {
    redis.disconnect();
    front.close();
    return server.stop();
  });
  expect(await whenReady(redis, 10_000)).toBe(true);
  expect(await redis.ping()).toBe('PONG');
});
