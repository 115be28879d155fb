import { z } from 'zod';
import type { Desk } from './decisions/close.ts';

export interface RouteParts extends Desk {
  /** For a claim that does not say. */
  leaseMs: number;
  /** Applies the audit log on this gateway, so that a change is in force here by the time that its request is answered. */
  catchUp(): Promise<void>;
}

export const MODERATORS = { role: 'moderator' } as const;
export const OPERATORS = { role: 'ops' } as const;
export const tags = ['review'];
export const noContent = (description: string) => z.undefined().describe(description);
