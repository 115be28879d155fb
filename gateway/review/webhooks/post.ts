import { messageOf } from '../../../shared/errors.ts';

/** Posts to an address that the operator configured, and throws unless the answer is 2xx. */
export async function postJson(url: string, body: string, headers: Record<string, string>, timeoutMs: number) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
    // Only the configured address is ever called.
    redirect: 'manual',
    signal: AbortSignal.timeout(timeoutMs),
  }).catch((error: Error) => {
    throw new Error(messageOf(error.cause ?? error));
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`the receiver answered ${response.status}`);
}
