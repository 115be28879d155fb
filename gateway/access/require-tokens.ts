import type { HttpApp } from '../http/app.ts';
import { type Access, bearerToken, requireRole } from './access.ts';
import { ALL_ROOMS, RoomScope } from './room-scope.ts';
import type { Identity, Role } from './tokens.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The roles that may call the route, besides `ops`. If a route names no role, only `ops` may call it. */
    role?: Role | Role[] | 'public';
    /**
     * Says that the route keeps to `request.scope`, or has nothing to do with any room. Every other route refuses a
     * moderator who is limited to some rooms, so a route that forgets the scope cannot leak.
     */
    roomScoped?: true;
  }
  interface FastifyRequest {
    identity: Identity;
    scope: RoomScope;
  }
}

/** Makes every route check the caller's token, role and rooms. Call it before any route is added. */
export function requireTokens(app: HttpApp, access: Access): void {
  app.decorateRequest('identity');
  app.decorateRequest('scope');
  // This runs before the body is read, so a caller without a token cannot make the gateway hold a body.
  app.addHook('onRequest', async (request) => {
    const { role = 'ops', roomScoped } = request.routeOptions.config;
    if (role === 'public' || request.is404) return;
    request.identity = await access.identify(bearerToken(request.headers.authorization));
    const route = `${request.method} ${request.routeOptions.url}`;
    requireRole(request.identity, [role].flat(), route);
    const { limitedTo } = request.identity;
    request.scope = limitedTo ? new RoomScope(limitedTo) : ALL_ROOMS;
    if (limitedTo && !roomScoped) throw request.scope.refusal(`${route} is for moderators of all rooms`);
  });
}
