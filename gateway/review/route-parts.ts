import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { DecisionParts } from './decisions/close.ts';
import type { Moderator } from './decisions/decide.ts';
import type { GatheringParts } from './incidents/gather.ts';
import type { MessageMemory } from './memory/message-memory.ts';
import type { TermParts } from './temporary-terms/temporary-terms.ts';

export interface RouteParts extends DecisionParts, GatheringParts, TermParts {
  memory: MessageMemory;
  /** The length of a lease when the claim does not ask for one. */
  leaseMs: number;
  /** Applies the audit log on this gateway, so that a change is in force here by the time that its request is answered. */
  catchUp(): Promise<void>;
}

/** Such a route refuses a moderator who is limited to some rooms. */
export const MODERATORS = { role: 'moderator' } as const;
/** Such a route must keep to `request.scope`. */
export const ROOM_MODERATORS = { role: 'moderator', roomScoped: true } as const;
export const OPERATORS = { role: 'ops' } as const;
export const moderatorOf = ({ identity, scope }: Pick<FastifyRequest, 'identity' | 'scope'>): Moderator => ({
  by: identity.sub,
  scope,
});
export const tags = ['review'];
export const noContent = (description: string) => z.undefined().describe(description);
