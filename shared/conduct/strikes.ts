/** The parts of a policy that the review queue carries out: strikes, and the closing of routine cases. */
import { DAY, HOUR, MINUTE, SECOND } from './check.ts';
import { choice, decimal, type Field, integer, list, object, type ValueOf } from './fields.ts';

const MAX_POINTS = 1_000_000;
const SANCTIONS = ['warn', 'mute', 'shadow', 'ban'] as const;

export interface LadderStep {
  points: number;
  sanction: (typeof SANCTIONS)[number];
  forMs?: number | undefined;
}

const ladderStep: Field<LadderStep> = {
  ...object(
    {
      points: decimal(0.01, MAX_POINTS, "The step is taken when a sender's points reach this"),
      sanction: choice(SANCTIONS, 'A ban waits for a moderator to confirm it'),
      forMs: integer(SECOND, 3650 * DAY, 'How long a mute, a shadow or a ban lasts'),
    },
    ['points', 'sanction'],
  ),
  faultOf: ({ sanction, forMs }) =>
    forMs === undefined && (sanction === 'mute' || sanction === 'shadow') ? `a ${sanction} needs "forMs"` : undefined,
};

const ladder: Field<LadderStep[]> = {
  ...list(ladderStep, 20, 'The sanctions, from the mildest up'),
  faultOf: (steps) =>
    steps.every((step, index) => index === 0 || step.points > steps[index - 1].points)
      ? undefined
      : 'each step must have more points than the one before it',
};

const points: Field<[number, number, number]> = {
  ...list(decimal(0, MAX_POINTS), 3, 'The points that a case of severity 1, 2 and 3 gives its sender'),
  minItems: 3,
};

export const strikesSchema = object({
  points,
  halfLifeMs: integer(SECOND, 365 * DAY, "The time in which a sender's points fall to half"),
  ladder,
});

export const routineSchema = object({
  closeAfterMs: integer(SECOND, 365 * DAY, 'A routine case closes by itself after this time'),
  keepMs: integer(SECOND, 365 * DAY, 'How long it is kept after that'),
});

export type StrikeSettings = ValueOf<typeof strikesSchema>;
export type RoutineSettings = ValueOf<typeof routineSchema>;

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
