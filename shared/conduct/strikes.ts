/** The parts of a policy that the review queue carries out: strikes, and the closing of routine cases. */
import { z } from 'zod';
import { DAY, HOUR, MINUTE, milliseconds, SECOND } from './check.ts';

const points = z.number().min(0).max(1_000_000);

const ladderStep = z
  .strictObject({
    points: points.positive().describe("The step is taken when a sender's points reach this"),
    sanction: z.enum(['warn', 'mute', 'shadow', 'ban']).describe('A ban waits for a moderator to confirm it'),
    forMs: milliseconds(3650 * DAY, SECOND)
      .optional()
      .describe('How long a mute, a shadow or a ban lasts'),
  })
  .refine(({ sanction, forMs }) => forMs !== undefined || sanction === 'warn' || sanction === 'ban', {
    path: ['forMs'],
    message: 'a mute or a shadow needs a length',
  });

export const strikesSchema = z.strictObject({
  points: z.tuple([points, points, points]).describe('The points that a case of severity 1, 2 and 3 gives its sender'),
  halfLifeMs: milliseconds(365 * DAY, SECOND).describe("The time in which a sender's points fall to half"),
  ladder: z
    .array(ladderStep)
    .max(20)
    .refine(
      (steps) => steps.every((step, index) => index === 0 || step.points > steps[index - 1].points),
      'each step must have more points than the one before it',
    ),
});

export const routineSchema = z.strictObject({
  closeAfterMs: milliseconds(365 * DAY, SECOND).describe('A routine case closes by itself after this time'),
  keepMs: milliseconds(365 * DAY, SECOND).describe('How long it is kept after that'),
});

export type LadderStep = z.infer<typeof ladderStep>;
export type StrikeSettings = z.infer<typeof strikesSchema>;
export type RoutineSettings = z.infer<typeof routineSchema>;

export const DEFAULT_STRIKES: StrikeSettings = {
  points: [1, 2, 8],
  halfLifeMs: HOUR,
  ladder: [
    { points: 12, sanction: 'warn' },
    { points: 20, sanction: 'mute', forMs: 5 * MINUTE },
    { points: 32, sanction: 'mute', forMs: 30 * MINUTE },
    { points: 44, sanction: 'mute', forMs: DAY },
    { points: 60, sanction: 'ban' },
  ],
};

export const DEFAULT_ROUTINE: RoutineSettings = { closeAfterMs: HOUR, keepMs: DAY };
