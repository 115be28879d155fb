const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export const SANCTION_LENGTHS = [10 * MINUTE, HOUR, DAY, 7 * DAY, 30 * DAY, 365 * DAY, 100 * 365 * DAY];

/** The M key steps through these sanctions in order. */
export const QUICK_SANCTIONS = [
  { kind: 'mute', duration: 10 * MINUTE },
  { kind: 'mute', duration: HOUR },
  { kind: 'mute', duration: DAY },
  { kind: 'ban', duration: DAY },
  { kind: 'ban', duration: 7 * DAY },
  { kind: 'ban', duration: 30 * DAY },
] as const;
