/**
 * An operation is the stored record of one request to decide, and its id is the value that undoes it. A large decision
 * or undo takes many scripts. So it is stored before its first step, and each step can be repeated safely. If its
 * gateway dies, another one finishes it.
 *
 * Its hash has `state`, `summary` (JSON), and while it is unfinished `plan` (JSON).
 */
import { randomBytes } from 'node:crypto';
import type { Decision, SanctionRequest } from '../../../shared/queue/api.ts';
import { KEYS } from '../../../shared/queue/keys.ts';
import type { Effect } from '../../../shared/queue/script.ts';
import type { RoomScope } from '../../access/room-scope.ts';
import type { FixedSelection } from './selection.ts';

export type OperationState = 'deciding' | 'decided' | 'undoing' | 'undone';

export interface Operation {
  id: string;
  decision: Decision;
  by: string;
  at: number;
  /** The id of the allow phrase that it proposed. */
  proposal?: string;
  /** Its moderator is limited to some rooms. */
  limited?: boolean;
}

/** What an operation has to do to many cases. It holds users' names and texts, and is deleted once it is done. */
export interface DecisionPlan {
  selection: FixedSelection;
  /** The rooms that its moderator is limited to. */
  globs: readonly string[] | undefined;
  note: string | undefined;
  sanction: SanctionRequest | undefined;
}

export interface UndoPlan {
  by: string;
}

export const UNDO_WINDOW_MS = 86_400_000;
export const MAX_PAST_DECISIONS = 20;
/** Another gateway takes over an operation that has made no progress for this long. */
const TAKE_OVER_MS = 3000;

export const newOperation = (decision: Decision, by: string, scope: RoomScope): Operation => ({
  id: `u${randomBytes(12).toString('base64url')}`,
  decision,
  by,
  at: Date.now(),
  limited: scope.isLimited,
});

export const operationKeysOf = (id: string) => ({
  hash: KEYS.operation + id,
  cases: KEYS.operationCases + id,
  sanctions: KEYS.operationSanctions + id,
});

export const storeEffects = (operation: Operation): Effect[] => [
  ['HSET', KEYS.operation + operation.id, 'summary', JSON.stringify(operation)],
  ['LPUSH', KEYS.operationsBy + operation.by, operation.id],
  ['LTRIM', KEYS.operationsBy + operation.by, '0', `${MAX_PAST_DECISIONS - 1}`],
  ['PEXPIRE', KEYS.operationsBy + operation.by, `${UNDO_WINDOW_MS}`],
];

const nextTakeOver = (): string => `${Date.now() + TAKE_OVER_MS}`;

export const beginEffects = (id: string, state: 'deciding' | 'undoing', plan: DecisionPlan | UndoPlan): Effect[] => [
  ['HSET', KEYS.operation + id, 'state', state, 'plan', JSON.stringify(plan)],
  ...Object.values(operationKeysOf(id)).map((key) => ['PERSIST', key]),
  ['ZADD', KEYS.unfinished, nextTakeOver(), id],
];

export const progressEffect = (id: string): Effect => ['ZADD', KEYS.unfinished, 'XX', nextTakeOver(), id];

export const finishEffects = (id: string, state: 'decided' | 'undone'): Effect[] => [
  ['ZREM', KEYS.unfinished, id],
  ['HDEL', KEYS.operation + id, 'plan'],
  ['HSET', KEYS.operation + id, 'state', state],
  ...Object.values(operationKeysOf(id)).map((key) => ['PEXPIRE', key, `${UNDO_WINDOW_MS}`]),
];

/** The script applies the effects only if the operation is in this state, so a gateway that fell behind does no harm. */
export const whileIn = (id: string, state: OperationState, effects: Effect[]): Effect => [
  'ifFieldIs',
  KEYS.operation + id,
  'state',
  state,
  JSON.stringify(effects),
];
