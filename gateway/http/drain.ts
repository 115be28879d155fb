import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import type { HttpApp } from './app.ts';

/**
 * Returns a function that starts to refuse new requests and waits for the running ones to finish. The port stays open
 * meanwhile, because a long-polling client needs it to collect its last replies.
 */
export function prepareDrain(app: HttpApp): (timeoutMs: number) => Promise<void> {
  let draining = false;
  let running = 0;
  const ended = () => running--;

  app.addHook('onRequest', (request, reply, done) => {
    if (draining && request.routeOptions.config.role !== 'public') {
      reply.header('connection', 'close');
      return done(new HushgateError('unavailable', 'the gateway is stopping; try another'));
    }
    running++;
    reply.raw.once('close', ended);
    done();
  });

  return async (timeoutMs) => {
    draining = true;
    const deadline = Date.now() + timeoutMs;
    while (running > 0 && Date.now() < deadline) await sleep(25);
  };
}
