import { HushgateError, type SanctionDetails } from '../../../shared/errors.ts';
import type { ArrivalStep, OrderedStep } from './step.ts';

export interface Sanctions {
  sanctionOf(user: string): (Omit<SanctionDetails, 'kind'> & { kind: SanctionDetails['kind'] | 'shadow' }) | undefined;
}

/** Refuses the messages of users who are muted or banned, and marks those of users who are shadowed. */
export function sanctionsStep(sanctions: Sanctions): ArrivalStep {
  return (message) => {
    const sanction = message.user === undefined ? undefined : sanctions.sanctionOf(message.user);
    if (!sanction) return;
    const { kind, until, reason } = sanction;
    if (kind === 'shadow') {
      message.shadow = true;
      return;
    }
    const text = `the user is ${kind === 'ban' ? 'banned' : 'muted'} until ${new Date(until).toJSON() ?? 'further notice'}`;
    message.error = new HushgateError('muted', text, { details: { until, kind, reason } });
  };
}

/**
 * Blocks a shadowed user's messages that the chat server would deliver itself. A chat server that does not know about
 * `shadow` then shows them to nobody, rather than to everybody.
 */
export const shadowStep: OrderedStep = (batch) => {
  for (const message of batch) if (message.shadow && !message.published) message.action = 'block';
};
