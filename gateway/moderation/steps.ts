import type { Pool } from '../../workers/matching/pool.ts';
import type { Checked } from './checked.ts';
import { conductStep, type PolicyInUse } from './steps/conduct.ts';
import { filterStep } from './steps/filter.ts';
import { type Cases, observeStep, recordStep } from './steps/record.ts';
import { type Sanctions, sanctionsStep, shadowStep } from './steps/sanctions.ts';
import type { Steps } from './steps/step.ts';

export interface StepParts {
  pool: Pool;
  policy: PolicyInUse;
  review: Sanctions & Cases;
  /** Is called with every message that gets a verdict. */
  observe(message: Checked): void;
}

/**
 * A message's way through the gateway, from top to bottom. After the last step, the message's connection delivers it
 * to its room and then sends the verdict (`connections/replies.ts`).
 */
export function stepsOf({ pool, policy, review, observe }: StepParts): Steps {
  return {
    onArrival: [sanctionsStep(review)],
    onThread: filterStep(pool, policy),
    inOrder: [conductStep(policy), observeStep(observe), recordStep(review), shadowStep],
  };
}
