import { signToken } from '../access/tokens.ts';
import type { Gateway } from '../server.ts';

const TOKEN_HOURS = 12;

const POLICY_HINT = `
No policy is set, so floods, adverts and raids pass. To stop them, run this in the same folder:

  npx hushgate policy use community
`;

/** Returns the text for a new user: the gateway's addresses, a link to the console, and a first message to send. */
export async function welcome({ url, redis, secrets, hasPolicy }: Gateway): Promise<string> {
  const ttlMs = TOKEN_HOURS * 3_600_000;
  const ops = await signToken({ role: 'ops', sub: 'operator' }, ttlMs, secrets);
  const server = await signToken({ role: 'server', sub: 'first-message' }, ttlMs, secrets);
  return `
hushgate is running. Ctrl-C stops it.

  HTTP, Socket.IO  ${url}
  WebSocket        ${url.replace('http', 'ws')}/ws
  Redis            ${redis}

Sign in to the console (these tokens last ${TOKEN_HOURS} hours):

  ${url}/#token=${ops}

Moderate a first message:

  curl ${url}/v1/moderate -H 'Content-Type: application/json' -d '{"text":"oh shit, hello"}' -H 'Authorization: Bearer ${server}'
${hasPolicy() ? '' : POLICY_HINT}`;
}
