import { flood } from './flood.ts';
import { links } from './links.ts';
import { lockdown } from './lockdown.ts';
import { mentions } from './mentions.ts';
import { noise } from './noise.ts';
import { personal } from './personal.ts';
import { raid } from './raid.ts';
import { repeat } from './repeat.ts';
import { slow } from './slow.ts';
import { split } from './split.ts';

/** Every check, by its name in a policy. They run in this order, and a verdict lists them in this order. */
export const CHECKS = { flood, slow, repeat, raid, split, mentions, noise, links, lockdown, personal };

/** The name of a check, as a policy and a verdict write it. */
export type CheckName = keyof typeof CHECKS;

export const CHECK_NAMES = Object.keys(CHECKS) as CheckName[];
