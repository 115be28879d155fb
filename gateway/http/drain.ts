import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import type { HttpApp } from './app.ts';

/**
 * Gives the way to refuse new requests and wait for those under way. Closing the port would do neither as well: a
 * long-polling client still needs it to collect its last replies.
 */
export function drainable(app: HttpApp): (timeoutMs: number) => Promise<void> {
  let draining = false;
  let underWay = 0;
  const ended = () => underWay--;

  app.addHook('onRequest', (request, reply, done) => {
    if (draining && request.routeOptions.config.role !== 'public') {
      reply.header('connection', 'close');
      return done(new HushgateError('unavailable', 'the gateway is stopping; try another'));
    }
    underWay++;
    reply.raw.once('close', ended);
    done();
  });

  return async (timeoutMs) => {
    draining = true;
    const deadline = Date.now() + timeoutMs;
    while (underWay > 0 && Date.now() < deadline) await sleep(25);
  };
}
