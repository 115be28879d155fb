import type { HttpApp } from '../http/app.ts';
import { auditRoutes } from './audit/routes.ts';
import { caseRoutes } from './cases/routes.ts';
import { decisionRoutes } from './decisions/routes.ts';
import { figureRoutes } from './figures/routes.ts';
import { incidentRoutes } from './incidents/routes.ts';
import { learningRoutes } from './learning/routes.ts';
import { proposalRoutes } from './proposals/routes.ts';
import { reportRoutes } from './reports/routes.ts';
import type { RouteParts } from './route-parts.ts';
import { sanctionRoutes } from './sanctions/routes.ts';
import { pendingBanRoutes } from './strikes/routes.ts';
import { temporaryTermRoutes } from './temporary-terms/routes.ts';
import { userRoutes } from './users/routes.ts';

export function reviewRoutes(app: HttpApp, parts: RouteParts): void {
  for (const routes of [
    caseRoutes,
    decisionRoutes,
    incidentRoutes,
    reportRoutes,
    figureRoutes,
    temporaryTermRoutes,
    userRoutes,
    sanctionRoutes,
    pendingBanRoutes,
    proposalRoutes,
    learningRoutes,
    auditRoutes,
  ])
    routes(app, parts);
}
