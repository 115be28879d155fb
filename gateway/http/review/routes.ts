import type { HttpApp } from '../app.ts';
import { auditRoutes } from './audit.ts';
import { caseRoutes } from './cases.ts';
import type { RouteParts } from './parts.ts';
import { proposalRoutes } from './proposals.ts';
import { userRoutes } from './users.ts';

export function reviewRoutes(app: HttpApp, parts: RouteParts): void {
  for (const routes of [caseRoutes, userRoutes, proposalRoutes, auditRoutes]) routes(app, parts);
}
