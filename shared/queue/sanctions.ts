/** How a sanction is written to Redis. A user can have one of each kind, so that a short mute never ends a long ban. */
import type { Sanction, SanctionKind } from './api.ts';
import type { Effect } from './script.ts';

export const sanctionName = (kind: SanctionKind, user: string): string => `${kind}:${user}`;

/** The effect changes nothing if the user is under the same kind of sanction until `unlessUntil` already. */
export function imposeEffect(sanction: Sanction, unlessUntil: number): Effect {
  return [
    'impose',
    sanctionName(sanction.kind, sanction.user),
    `${sanction.until}`,
    JSON.stringify(sanction),
    JSON.stringify({ type: 'sanction', ...sanction }),
    `${unlessUntil}`,
  ];
}
