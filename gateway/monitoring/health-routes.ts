import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import type { HttpApp } from '../http/app.ts';

/** Adds the liveness and readiness probes. Readiness does not depend on Redis, because chat continues without it. */
export function healthRoutes(app: HttpApp, state: () => { stopping: boolean; loaded: boolean }): void {
  const probe = (summary: string) => ({
    config: { role: 'public' as const },
    schema: { summary, tags: ['health'], response: { 200: z.object({ status: z.literal('ok') }) } },
  });

  app.get('/healthz', probe('Whether the process is alive'), () => ({ status: 'ok' as const }));

  app.get('/readyz', probe('Whether a dictionary is loaded and messages are accepted'), () => {
    const { stopping, loaded } = state();
    if (stopping) throw new HushgateError('unavailable', 'the gateway is stopping');
    if (!loaded) throw new HushgateError('unavailable', 'no dictionary is loaded yet');
    return { status: 'ok' as const };
  });
}
