import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, temporaryFolder, tokenFor } from '../harness/gateway.ts';

test('with a certificate, the port speaks TLS to both kinds of client and nothing else', async () => {
  const folder = temporaryFolder();
  const request =
    '-x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', ['req', ...request.split(' ')], { cwd: folder, stdio: 'ignore' });
  const [tlsCertFile, tlsKeyFile] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const gateway = await startGateway({ tlsCertFile, tlsKeyFile, builtin: 'en' });
  onTestFinished(gateway.stop);

  expect(gateway.wsUrl).toMatch(/^wss:/);
  for (const connect of [connectWs, connectSocketIo]) {
    const client = await connect(gateway, await tokenFor('server'), { ca: readFileSync(tlsCertFile) });
    expect(await client.request({ type: 'moderate', text: 'oh shit' })).toMatchObject({ text: 'oh ****' });
    client.close();
  }
  await expect(fetch(`http://127.0.0.1:${gateway.port}/healthz`)).rejects.toThrow();
});
