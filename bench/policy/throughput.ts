import { put, type Server, type Setup, startHushgate } from '../gateway/servers.ts';
import { compare } from '../gateway/throughput.ts';

/** Each message comes from a sender who is drawn at random. */
export const POLICY_LOAD = { connections: 16, inFlight: 32, senders: 100_000 };

export async function withCommunity(server: Server): Promise<Server> {
  await put(server, '/v1/policy', { extends: 'community' });
  return { ...server, hasPolicy: true };
}

/** Two gateways take the same load by turns. */
export async function throughput(setup: Setup): Promise<void> {
  const [community, without] = await Promise.all([startHushgate(setup).then(withCommunity), startHushgate(setup)]);
  await compare({ community, 'no policy': without }, POLICY_LOAD, setup);
  await Promise.all([community.stop(), without.stop()]);
}
