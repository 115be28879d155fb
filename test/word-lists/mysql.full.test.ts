import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { makeCertificate } from '../harness/certificate.ts';
import { startGateway, temporaryFolder } from '../harness/gateway.ts';
import { freePort, startRedis } from '../harness/redis.ts';
import { open, rulesAt } from './reading.ts';

const run = promisify(execFile);
const folder = temporaryFolder();
const socketPath = join(folder, 'mysql.sock');
const { certFile, keyFile } = await makeCertificate('DNS:localhost');
let server;
let admin;
let url;

beforeAll(async () => {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const user = userInfo().username;
  const common = ['--no-defaults', `--datadir=${folder}/data`, `--user=${user}`, '--innodb-log-file-size=4M'];
  await run('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve'], { env });
  const port = await freePort();
  const network = ['--bind-address=127.0.0.1', '--skip-name-resolve', `--port=${port}`, `--socket=${socketPath}`];
  server = spawn('mariadbd', [...common, ...network, `--ssl-key=${keyFile}`, `--ssl-cert=${certFile}`], {
    env,
    stdio: 'ignore',
  });
  const connect = async () => (admin = await createConnection({ socketPath, user, multipleStatements: true }));
  await vi.waitFor(connect, { timeout: 60_000, interval: 100 });

  url = `mysql://kim:p%23ss@127.0.0.1:${port}/chat`;
  await admin.query(`
    CREATE DATABASE chat; USE chat;
    CREATE USER kim IDENTIFIED BY 'p#ss'; GRANT ALL ON chat.* TO kim;
    CREATE TABLE banned (id INT, word VARCHAR(50), level TINYINT, action ENUM('mask', 'block'), created_at DATETIME) CHARSET utf8mb4;
    INSERT INTO banned VALUES (1, ' oh, heck ', 1, 'mask', NOW()), (2, '笨蛋🖕', 3, 'block', NOW()), (3, '#tag', NULL, NULL, NULL);
    CREATE TABLE old (text VARCHAR(50) CHARSET gbk, raw VARBINARY(50));
    INSERT INTO old VALUES ('笨蛋', CONVERT('发票' USING gbk));`);
}, 120_000);

afterAll(async () => {
  await admin?.end();
  if (server?.kill('SIGKILL')) await once(server, 'exit');
});

test('one column is the terms, whatever its name, type or character set', async () => {
  expect(await rulesAt(`${url}#SELECT word FROM banned WHERE word LIKE '%#%' OR id = 2`)).toEqual(['笨蛋🖕', '#tag']);
  expect(await rulesAt(`${url}#SELECT text FROM old`)).toEqual(['笨蛋']);
  expect(await rulesAt(`${url}#SELECT 12345678901234567890`)).toEqual(['12345678901234567890']);
  expect(await rulesAt(`${url}#SELECT CONCAT('t', seq) FROM seq_1_to_50000`)).toHaveLength(50_000);
});

test('several columns go by their names', async () => {
  expect(await (await open(`${url}#SELECT * FROM banned`)).read()).toMatchObject({
    dictionary: {
      rules: [
        { term: 'oh, heck', severity: 1, action: 'mask' },
        { term: '笨蛋🖕', severity: 3, action: 'block' },
        '#tag',
      ],
    },
    warnings: [],
  });
});

test('a binary column in another encoding needs --encoding', async () => {
  await expect(rulesAt(`${url}#SELECT raw FROM old`)).rejects.toThrow(/row 1: .*--encoding/);
  expect(await rulesAt(`${url}#SELECT raw FROM old`, { encoding: 'gbk' })).toEqual(['发票']);
});

test('connects through a socket, or over TLS to a server that it can verify', async () => {
  const query =
    "#SELECT IF(variable_value = '', 'plain', 'secure') FROM information_schema.session_status WHERE variable_name = 'ssl_cipher'";
  const named = url.replace('127.0.0.1', 'localhost');
  expect(await rulesAt(`mysql://kim:p%23ss@localhost/chat?socket=${socketPath}${query}`)).toEqual(['plain']);
  expect(await rulesAt(`${named}?ca=${certFile}${query}`)).toEqual(['secure']);
  await expect(rulesAt(`${named}?ssl=true${query}`)).rejects.toThrow(/self.signed/);
  await expect(rulesAt(`${url}?ca=${certFile}${query}`)).rejects.toThrow(/server's name/);
});

test.each([
  ['SELECT word FROM missing', "doesn't exist"],
  ['SELECT id, level FROM banned', 'AS term'],
  ['SELECT word, 9 AS severity FROM banned', 'row 1: the severity "9"'],
  ['DELETE FROM banned RETURNING word', 'READ ONLY'],
  ['SELECT 1; SELECT 2', 'syntax'],
  ['SELECT IF(seq < 9000, seq, (SELECT id FROM banned)) FROM seq_1_to_10000', 'more than 1 row'],
])('%s fails', async (query, message) => {
  await expect(rulesAt(`${url}#${query}`)).rejects.toThrow(message);
});

test('a wrong password, a slow query and a connection lost halfway all fail', async () => {
  await expect(rulesAt(`${url.replace('p%23ss', 'wrong')}#SELECT 1`)).rejects.toThrow('Access denied');
  await expect(rulesAt(`${url}#SELECT SLEEP(5)`, { timeoutMs: 300 })).rejects.toThrow('it took over 0.3 s');

  const outcome = rulesAt(`${url}#SELECT seq + SLEEP(IF(seq = 9000, 50, 0)) FROM seq_1_to_10000`).catch(String);
  const sleeper = "SELECT id FROM information_schema.processlist WHERE state = 'User sleep' AND info LIKE '%9000%'";
  await expect.poll(async () => (await admin.query(sleeper))[0]).toHaveLength(1);
  await admin.query('KILL USER kim');
  expect(await outcome).toMatch(/Connection lost|killed|interrupted|ECONNRESET/);
});

test('dict sync puts a query live', async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  const gateway = await startGateway({ redisUrl: redis.url });
  onTestFinished(async () => void (await gateway.stop()));
  const sync = () => gateway.command(['dict', 'sync', 'chat', `${url}#SELECT word FROM banned ORDER BY RAND()`]);
  expect(await sync()).toMatchObject({ code: 0, stderr: '' });
  expect((await gateway.call('POST', '/v1/moderate', { text: '笨蛋🖕' })).body.action).toBe('mask');
  expect((await sync()).stdout).toContain('unchanged');
});
