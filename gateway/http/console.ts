import { dirname, join } from 'node:path';
import files from '@fastify/static';
import { packageFile } from '../../shared/package-file.ts';
import type { HttpApp } from './app.ts';

/**
 * Serves the console's page and files. They hold no data, so they need no token, unlike the API that the page calls.
 */
export async function consoleRoutes(app: HttpApp): Promise<void> {
  const root = join(dirname(packageFile('package.json')), 'dist/gateway/console');
  // A browser checks each file's ETag on every load, so it never runs an old script against an upgraded gateway.
  await app.register(files, { root, serve: false, maxAge: 0 });

  const options = { config: { role: 'public' }, schema: { hide: true } } as const;
  app.get('/', options, (_request, reply) => reply.sendFile('index.html'));
  for (const name of ['main.js', 'main.css', 'icon.svg', 'licenses.txt']) {
    app.get(`/console/${name}`, options, (_request, reply) => reply.sendFile(name));
  }
}
