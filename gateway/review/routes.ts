import type { HttpApp } from '../http/app.ts';
import { auditRoutes } from './audit/routes.ts';
import { caseRoutes } from './cases/routes.ts';
import { proposalRoutes } from './proposals/routes.ts';
import type { RouteParts } from './route-parts.ts';
import { userRoutes } from './sanctions/routes.ts';

export function reviewRoutes(app: HttpApp, parts: RouteParts): void {
  for (const routes of [caseRoutes, userRoutes, proposalRoutes, auditRoutes]) routes(app, parts);
}
