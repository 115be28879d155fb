import { expect, test } from 'vitest';
import { makeCertificate } from '../harness/certificate.ts';
import { runCommand, startGateway } from '../harness/gateway.ts';
import { serve } from './reading.ts';

test('an HTTPS source is read only from a trusted server, and never by way of plain HTTP', async ({
  onTestFinished,
}) => {
  const [certificate, gateway] = await Promise.all([makeCertificate(), startGateway({})]);
  onTestFinished(() => gateway.stop());
  const plain = await serve((_, response) => response.end('twit'));
  const secure = await serve(({ url }, response) => {
    if (url === '/moved') response.writeHead(302, { location: plain });
    response.end('darn\nheck');
  }, certificate);
  const sync = (source, env) => runCommand(['dict', 'sync', 'chat', source], { settings: { url: gateway.url }, env });
  const trusting = { NODE_EXTRA_CA_CERTS: certificate.certFile };

  expect(await sync(secure, trusting)).toMatchObject({ code: 0 });
  expect(await sync(secure, {})).toMatchObject({ code: 1, stderr: expect.stringMatching(/self.signed certificate/) });
  expect(await sync(`${secure}/moved`, trusting)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/plain HTTP/),
  });
  expect((await gateway.call('GET', '/v1/dictionaries/chat')).body.rules).toEqual(['darn', 'heck']);
});
