import { type Setup, startHushgate, tokenFor } from '../gateway/servers.ts';
import { compare } from '../gateway/throughput.ts';

const SENDERS = 100_000;

/** Two gateways take the same load by turns. Each message comes from a sender who is drawn at random. */
export async function throughput(setup: Setup): Promise<void> {
  const [withPolicy, without] = await Promise.all([startHushgate(setup), startHushgate(setup)]);
  const response = await fetch(`${withPolicy.url}/v1/policy?wait=true`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${await tokenFor('ops')}`, 'content-type': 'application/json' },
    body: JSON.stringify({ extends: 'community' }),
  });
  if (!response.ok) throw new Error(`the policy was refused: ${await response.text()}`);
  const servers = { community: { ...withPolicy, hasPolicy: true }, 'no policy': without };
  await compare(servers, { connections: 16, inFlight: 32, senders: SENDERS, roundMs: 1500 }, setup);
  await Promise.all([withPolicy.stop(), without.stop()]);
}
