import { DAY, HOUR, MINUTE } from './check.ts';
import type { Policy } from './policy.ts';

export const PRESET_NAMES = ['community', 'children'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

/** The policies that another can extend. `true` switches a check on with the defaults in its own file. */
export const PRESETS: Record<PresetName, Policy> = {
  community: {
    description: 'Stops floods, repeated adverts, raids, split words, mass mentions, noise and links from newcomers',
    flood: true,
    repeat: true,
    raid: true,
    split: true,
    mentions: true,
    noise: true,
    links: { from: 'newcomers' },
    strikes: true,
    routine: true,
  },
  children: {
    description: 'Stricter: no links, addresses or numbers, and questions about age, home, photos or apps are flagged',
    flood: { messages: 8 },
    repeat: { copies: 3 },
    raid: { senders: 4 },
    split: true,
    mentions: { max: 4 },
    noise: { symbols: 50, blankLines: 6 },
    links: { from: 'everyone', contacts: true, review: true },
    personal: true,
    strikes: {
      halfLifeMs: 6 * HOUR,
      ladder: [
        { points: 6, sanction: 'warn' },
        { points: 12, sanction: 'mute', forMs: 10 * MINUTE },
        { points: 20, sanction: 'mute', forMs: HOUR },
        { points: 30, sanction: 'mute', forMs: DAY },
        { points: 40, sanction: 'ban' },
      ],
    },
    routine: { closeAfterMs: DAY, keepMs: 7 * DAY },
  },
};
