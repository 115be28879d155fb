import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { makeCertificate } from '../harness/certificate.ts';
import { connectSocketIo, connectWs } from '../harness/clients.ts';
import { startGateway, tokenFor } from '../harness/gateway.ts';

test('with a certificate, the port speaks TLS to both kinds of client and nothing else', async () => {
  const { certFile: tlsCertFile, keyFile: tlsKeyFile } = await makeCertificate();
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
