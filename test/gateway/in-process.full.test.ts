// `hushgate/server`, in a program that must be able to go on, and to end by itself, after its gateway has stopped.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { startGateway } from '../../gateway/index.ts';
import { ROOT } from '../docs/pages.ts';
import { environment, temporaryFolder } from '../harness/gateway.ts';

const PROLOGUE = `
  import assert from 'node:assert/strict';
  import { createHook } from 'node:async_hooks';
  import { once } from 'node:events';
  import { connect, createServer } from 'node:net';
  import { createClient } from 'hushgate/client';
  import { startGateway } from 'hushgate/server';

  // These include the timers and handles that do not keep a process alive.
  const running = new Map();
  createHook({
    init(id, type, _trigger, resource) {
      if (/^(WORKER|PROCESSWRAP|TCP(SERVER)?WRAP|PIPESERVERWRAP|ELDHISTOGRAM|FSEVENTWRAP)$/.test(type) || resource._repeat)
        running.set(id, type + new Error().stack);
    },
    destroy: (id) => running.delete(id),
  }).enable();
  Error.stackTraceLimit = 20;
  process.exit = () => assert.fail('the gateway exited the process');
  const handlers = () => ['SIGINT', 'SIGTERM', 'SIGHUP', 'uncaughtException', 'unhandledRejection'].flatMap((name) => process.listeners(name));
  const settings = { port: 0, threads: 1, builtin: ['en'], logLevel: 'silent', dataDir: process.env.FOLDER };`;

const EPILOGUE = `
  const stoppedAt = Date.now();
  process.once('beforeExit', () =>
    setImmediate(() => console.log(JSON.stringify({ running: [...running.values()], lingered: Date.now() - stoppedAt > 4000 }))),
  );`;

async function expectCleanEnd(program: string) {
  const env = { ...environment({}), FOLDER: temporaryFolder() };
  const args = ['--input-type=module', '--eval', PROLOGUE + program + EPILOGUE];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT, env, timeout: 55_000 });
  expect(JSON.parse(stdout)).toEqual({ running: [], lingered: false });
}

test('a gateway serves its own process, and leaves nothing running, whatever its clients do', () =>
  expectCleanEnd(`
    const gateway = await startGateway({ ...settings, maskChar: '#', metricsPort: 0, shutdownTimeout: 1000 });
    assert.deepEqual(handlers(), []);
    const client = createClient({ url: gateway.url, token: await gateway.token({ role: 'server', sub: 'game' }) });
    assert.equal((await client.moderate('oh shit', { user: 'ann' })).text, 'oh ####');
    await client.join('lobby');
    await client.close();

    const upgrade = 'Connection: Upgrade\\r\\nUpgrade: websocket\\r\\nSec-WebSocket-Version: 13\\r\\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\\r\\n';
    const stubborn = [['/ws', upgrade], ['/socket.io/?EIO=4&transport=websocket', upgrade], ['/socket.io/?EIO=4&transport=polling', ''], ['/healthz', '']]
      .map(([path, headers]) => {
        const socket = connect(new URL(gateway.url).port, '127.0.0.1').on('error', () => {});
        socket.write('GET ' + path + ' HTTP/1.1\\r\\nHost: x\\r\\n' + headers + '\\r\\n');
        return socket;
      });
    const answers = await Promise.all(stubborn.map(async (socket) => String(await once(socket, 'data'))));
    // This long-polling client joins, and then never polls again.
    const body = '40' + JSON.stringify({ token: await gateway.token({ role: 'player', sub: 'bob' }) });
    const sid = /"sid":"(.*?)"/.exec(answers[2])[1];
    stubborn[2].write('POST /socket.io/?EIO=4&transport=polling&sid=' + sid + ' HTTP/1.1\\r\\nHost: x\\r\\nContent-Length: ' + body.length + '\\r\\n\\r\\n' + body);
    await once(stubborn[2], 'data');

    await Promise.all([gateway.stop(), gateway.stop()]);
    const again = await startGateway({ ...settings, port: new URL(gateway.url).port });
    await again.stop();`));

test('a start that fails leaves nothing running', () =>
  expectCleanEnd(`
    const taken = createServer().listen(0, '127.0.0.1');
    await once(taken, 'listening');
    await assert.rejects(startGateway({ ...settings, builtin: [], port: taken.address().port }), /in use/);
    taken.close();`));

test.each([
  [{ prot: 1 }, 'startGateway: there is no setting "prot"'],
  [{ port: -1 }, 'startGateway: "port" must be a whole number from 0 to 65535, not "-1"'],
  [{ host: {} }, 'startGateway: "host" must be a string, a number, a boolean or a list'],
  [7450, 'startGateway: the settings must be an object'],
])('the settings %j are refused', async (settings, message) => {
  await expect(startGateway(settings)).rejects.toMatchObject({ code: 'bad_request', message });
});
