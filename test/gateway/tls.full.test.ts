import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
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

test('a renewed certificate is served within 5 s, and half of one is not', async () => {
  const [first, renewed] = await Promise.all([makeCertificate(), makeCertificate()]);
  const [oldCa, newCa] = [first, renewed].map(({ certFile }) => readFileSync(certFile));
  const gateway = await startGateway({ tlsCertFile: first.certFile, tlsKeyFile: first.keyFile });
  onTestFinished(gateway.stop);
  const token = await tokenFor('server');
  const isTrustedBy = (ca) =>
    connectWs(gateway, token, { ca }).then(
      (client) => client.close() ?? true,
      () => false,
    );
  const open = await connectWs(gateway, token, { ca: oldCa });
  onTestFinished(open.close);

  writeFileSync(first.certFile, newCa);
  await expect.poll(gateway.output).toContain('Keeping the previous TLS certificate');
  expect(await isTrustedBy(oldCa)).toBe(true);

  copyFileSync(renewed.keyFile, first.keyFile);
  await expect.poll(() => isTrustedBy(newCa), { timeout: 5000 }).toBe(true);
  expect(await isTrustedBy(oldCa)).toBe(false);
  expect(await open.request({ type: 'ping' })).toEqual({ type: 'ok' });
});
