/** What every check has in common. A new check is a file in `checks/` and a line in `checks/all.ts`. */
import { type Action, type Filter, type Hit, RULE_ACTIONS, type RuleAction, type Span } from '../filter/result.ts';
import { choice, type Field, flag, list, object, text, type ValuesOf } from './fields.ts';
import type { Sender, Senders } from './senders.ts';
import type { Traits } from './text/traits.ts';
import type { Waves } from './waves.ts';

/** A message that the filter has checked. */
export interface FilteredMessage {
  readonly text: string;
  readonly user: string | undefined;
  readonly room: string | undefined;
  readonly roles: readonly string[] | undefined;
  /** The id that the sender chose, if any. A message with the same id and text as an earlier one is a retry. */
  readonly retryId: string | undefined;
  /** When it was sent, and when its sender joined the community, in milliseconds since 1970. */
  readonly at: number;
  readonly joinedAt: number | undefined;
  readonly action: Action;
  readonly hits: readonly Hit[];
}

/** What a moderator has imposed on a room for a time. Times are in milliseconds since 1970. */
export interface RoomRestriction {
  lock?: { since: number; until: number } | undefined;
  slow?: { intervalMs: number; until: number } | undefined;
}

/** What a check is given to work with when a moderator is created. */
export interface CheckParts {
  senders: Senders;
  waves: Waves<FilteredMessage>;
  /** Finds terms in a short text that the check has put together. */
  filter: Filter;
  restrictions: ReadonlyMap<string, RoomRestriction>;
}

/** A check's answer when it fires. */
export interface Finding {
  /** How long the sender must wait before the check would let the message pass. */
  retryAfterMs?: number;
  /** The parts of the text that the action `mask` hides. Without them it hides the whole text. */
  spans?: Span[];
  /** Replaces the action that the policy sets. */
  action?: RuleAction;
  /** Hits that the filter could not see in this message alone. */
  hits?: Hit[];
  /** The texts that were put together to find those hits, oldest first. */
  pieces?: string[];
}

/** The finding of a check that has nothing to add. */
export const FIRED: Finding = {};

/** Judges one message. `sender` is undefined for a message with no user. */
export type Judge<Settings> = (
  message: FilteredMessage,
  traits: Traits,
  sender: Sender | undefined,
  settings: Settings,
) => Finding | undefined;

const outcomeFields = {
  action: choice(RULE_ACTIONS, 'What happens to a message when the check fires'),
  review: flag('Whether the check opens a case. A held message always has one'),
  severity: choice([1, 2, 3], 'The severity of that case'),
};

export type OutcomeSettings = ValuesOf<typeof outcomeFields>;
type SettingsOf<Fields> = ValuesOf<Fields> & OutcomeSettings;

export interface Check<Fields extends Record<string, Field>> {
  /** The check's own fields in a policy. */
  fields: Fields;
  /** The values of the fields that a policy leaves out. */
  defaults: SettingsOf<Fields>;
  /** Whether every message that fires it has its own case. Otherwise a run of such messages by one sender has one. */
  casePerMessage?: true;
  /** Reserves the state that the check needs, and returns the function that judges messages. */
  open(parts: CheckParts): Judge<SettingsOf<Fields>>;
}

export function defineCheck<Fields extends Record<string, Field>>(check: Check<Fields>) {
  return { ...check, schema: object({ ...check.fields, ...outcomeFields }) };
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const host: Field<string> = {
  ...text(1, 253),
  faultOf: (name) =>
    /^[a-z\d-]+(?:\.[a-z\d-]+)*$/.test(name) ? undefined : 'must be a host name in lower case, such as "example.com"',
};

export const hostList = (description: string) => list(host, 1000, description);

/** The time between two moments. A log or a clock may run backwards, so their order does not matter. */
export const elapsed = (from: number, to: number): number => Math.abs(to - from);
