import { z } from 'zod';
import { HushgateError } from '../../shared/errors.ts';
import type { HttpApp } from './app.ts';

/** `whyNotReady` gives `undefined` while messages are accepted. Redis is no part of it: chat goes on without. */
export function healthRoutes(app: HttpApp, whyNotReady: () => string | undefined): void {
  const probe = (summary: string) => ({
    config: { role: 'public' as const },
    schema: { summary, tags: ['health'], response: { 200: z.object({ status: z.literal('ok') }) } },
  });

  app.get('/healthz', probe('Whether the process is alive'), () => ({ status: 'ok' as const }));

  app.get('/readyz', probe('Whether a dictionary is loaded and messages are accepted'), () => {
    const cause = whyNotReady();
    if (cause) throw new HushgateError('unavailable', cause);
    return { status: 'ok' as const };
  });
}
