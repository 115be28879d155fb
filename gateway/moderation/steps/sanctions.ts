import { HushgateError } from '../../../shared/errors.ts';
import type { ArrivalStep } from './step.ts';

export interface Sanctions {
  sanctionOf(user: string): { kind: 'mute' | 'ban'; until: number } | undefined;
}

/** Refuses the messages of users who are muted or banned. */
export function sanctionsStep(sanctions: Sanctions): ArrivalStep {
  return (message) => {
    const sanction = message.user === undefined ? undefined : sanctions.sanctionOf(message.user);
    if (!sanction) return;
    const state = sanction.kind === 'ban' ? 'banned' : 'muted';
    const until = new Date(sanction.until).toJSON() ?? 'further notice';
    message.error = new HushgateError('muted', `the user is ${state} until ${until}`);
  };
}
