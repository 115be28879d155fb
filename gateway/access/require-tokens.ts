import type { HttpApp } from '../http/app.ts';
import { type Access, bearerToken, requireRole } from './access.ts';
import type { Identity, Role } from './tokens.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The roles that may call the route, besides `ops`. If a route names no role, only `ops` may call it. */
    role?: Role | Role[] | 'public';
  }
  interface FastifyRequest {
    identity: Identity;
  }
}

/** Makes every route check the caller's token and role. Call it before any route is added. */
export function requireTokens(app: HttpApp, access: Access): void {
  app.decorateRequest('identity');
  // This runs before the body is read, so a caller without a token cannot make the gateway hold a body.
  app.addHook('onRequest', async (request) => {
    const { role = 'ops' } = request.routeOptions.config;
    if (role === 'public' || request.is404) return;
    request.identity = await access.identify(bearerToken(request.headers.authorization));
    requireRole(request.identity, [role].flat(), `${request.method} ${request.routeOptions.url}`);
  });
}
