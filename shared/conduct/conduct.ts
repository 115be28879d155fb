import { Masker } from '../filter/mask.ts';
import { type Action, type Filter, type Hit, type MaskOptions, RULE_ACTIONS, type Span } from '../filter/result.ts';
import { fitsGlob } from '../glob.ts';
import {
  type CheckParts,
  elapsed,
  FIRED,
  type FilteredMessage,
  type Finding,
  type Judge,
  MINUTE,
  type OutcomeSettings,
  type RoomRestriction,
} from './check.ts';
import { CHECK_NAMES, CHECKS, type CheckName } from './checks/all.ts';
import { type Policy, resolvePolicy } from './policy.ts';
import { Retries } from './retries.ts';
import { type Sender, Senders } from './senders.ts';
import { hashOf } from './text/fingerprint.ts';
import type { Traits } from './text/traits.ts';
import { Waves } from './waves.ts';

export const DEFAULT_MAX_SENDERS = 200_000;
/** A sender's run of stopped messages makes one case. The run ends after this long without a stopped message. */
const RUN_ENDS_AFTER_MS = 2 * MINUTE;
/** A run that goes on for longer than this makes another case, so that its sender gains more strikes. */
const LONGEST_RUN_MS = 15 * MINUTE;
const MAX_CACHED_ROOMS = 20_000;

export interface ConductOptions {
  /** Finds terms in the short texts that checks put together. */
  filter: Filter;
  mask?: MaskOptions | undefined;
  maxSenders?: number | undefined;
}

/** A part of a text that a check has masked. */
export interface HiddenSpan extends Span {
  /** Whether a moderator judges that check, so that a dismissal takes the mask away. */
  isReviewed: boolean;
}

/** What the checks that fired make of a message, together with the filter's result. */
export interface Outcome {
  action: Action;
  checks: CheckName[];
  retryAfterMs: number | undefined;
  /** The text to show, if a check has masked more of it than the filter did. */
  masked: string | undefined;
  hidden: HiddenSpan[];
  /** All of the hits, if a check has added to the filter's. */
  hits: Hit[] | undefined;
  pieces: string[] | undefined;
  /** The severity of the case that the checks open, or 0 if they open none. */
  severity: number;
}

/** A check that is on in a room, with its settings there. */
interface ActiveCheck {
  name: CheckName;
  /** The check's own bit in a set of checks. */
  bit: number;
  judge: Judge<OutcomeSettings>;
  settings: OutcomeSettings;
}

interface RoomRules {
  checks: ActiveCheck[];
  exempt: string[];
}

type Fired = [check: ActiveCheck, finding: Finding][];

/**
 * Runs a policy's checks on messages that the filter has seen. It does no I/O and reads no clock, so the gateway, the
 * commands and the library all use it. What it remembers of senders lasts through a change of policy.
 */
export class Conduct {
  readonly waves = new Waves<FilteredMessage>();
  /** The rooms that moderators have locked or slowed. */
  readonly restrictions = new Map<string, RoomRestriction>();
  readonly masker: Masker;
  readonly #senders: Senders;
  readonly #retries: Retries;
  readonly #judges: Judge<OutcomeSettings>[];
  /** Fields of a sender: when the current run of stopped messages made its case, and when it last went on. */
  readonly #runStartedAt: number;
  readonly #runSeenAt: number;
  readonly #rulesByRoom = new Map<string, RoomRules>();
  /** Rooms that fit the same entries of the policy share their rules, since a game may make a room for each match. */
  readonly #rulesByEntries = new Map<string, RoomRules>();
  #policy: Policy;
  #generalRules: RoomRules;

  constructor(policy: Policy, { filter, mask, maxSenders = DEFAULT_MAX_SENDERS }: ConductOptions) {
    const senders = new Senders(maxSenders);
    const parts: CheckParts = { senders, filter, waves: this.waves, restrictions: this.restrictions };
    this.#senders = senders;
    this.masker = new Masker(mask);
    // Each judge is only ever given the settings of its own check.
    this.#judges = CHECK_NAMES.map((name) => CHECKS[name].open(parts) as Judge<OutcomeSettings>);
    this.#retries = new Retries(senders);
    this.#runStartedAt = senders.reserve();
    this.#runSeenAt = senders.reserve();
    this.#policy = policy;
    this.#generalRules = this.#resolve(undefined);
  }

  /** How many senders are remembered. */
  get senders(): number {
    return this.#senders.size;
  }

  setPolicy(policy: Policy): void {
    this.#policy = policy;
    this.#generalRules = this.#resolve(undefined);
    this.#forgetRooms();
  }

  /** The severity of the case that a message of a raid gets in this room. */
  raidSeverity(room: string | undefined): number {
    return this.#rulesOf(room).checks.find(({ name }) => name === 'raid')?.settings.severity ?? 1;
  }

  /** Drops all that is remembered about a user. */
  forget(user: string): void {
    this.#senders.forget(user);
    this.waves.forget(user, hashOf(user));
  }

  /** Returns `undefined` when no check fires. */
  judge(message: FilteredMessage, traits: Traits): Outcome | undefined {
    const { checks, exempt } = this.#rulesOf(message.room);
    if (exempt.length > 0 && message.roles?.some((role) => exempt.includes(role))) return undefined;
    const sender = message.user === undefined ? undefined : this.#senders.select(message.user);

    const retryKey = sender ? Retries.keyOf(message, traits) : 0;
    const earlier = sender && retryKey !== 0 ? this.#retries.find(sender, retryKey) : undefined;
    if (earlier) {
      const fired = checks.filter(({ bit }) => earlier.checks & bit).map((check): Fired[0] => [check, FIRED]);
      return fired.length > 0 ? this.#outcomeOf(message, fired, earlier.severity, earlier.action) : undefined;
    }

    let fired: Fired | undefined;
    for (const check of checks) {
      const finding = check.judge(message, traits, sender, check.settings);
      if (!finding) continue;
      fired ??= [];
      fired.push([check, finding]);
    }
    const outcome = fired && this.#outcomeOf(message, fired, this.#caseSeverity(fired, sender, message.at));
    // A message whose sender was told to wait is judged afresh, because it may be sent again with the same id.
    if (sender && retryKey !== 0 && outcome?.retryAfterMs === undefined)
      this.#retries.add(sender, retryKey, fired?.reduce((bits, [{ bit }]) => bits | bit, 0) ?? 0, outcome);
    return outcome;
  }

  #rulesOf(room: string | undefined): RoomRules {
    if (room === undefined || !this.#policy.rooms?.length) return this.#generalRules;
    let rules = this.#rulesByRoom.get(room);
    if (!rules) {
      if (this.#rulesByRoom.size >= MAX_CACHED_ROOMS) this.#forgetRooms();
      const entries = this.#policy.rooms.flatMap(({ match }, index) => (fitsGlob(match, room) ? index : [])).join();
      rules = this.#rulesByEntries.get(entries) ?? this.#resolve(room);
      this.#rulesByEntries.set(entries, rules);
      this.#rulesByRoom.set(room, rules);
    }
    return rules;
  }

  #forgetRooms(): void {
    this.#rulesByRoom.clear();
    this.#rulesByEntries.clear();
  }

  #resolve(room: string | undefined): RoomRules {
    const resolved = resolvePolicy(this.#policy, room);
    const checks = CHECK_NAMES.flatMap((name, index) => {
      const settings = resolved[name];
      return settings ? [{ name, bit: 1 << index, judge: this.#judges[index], settings }] : [];
    });
    return { checks, exempt: resolved.exempt };
  }

  /** Gives the severity of the case that the checks open for this message, or 0 if they open none. */
  #caseSeverity(fired: Fired, sender: Sender | undefined, at: number): number {
    let ownCase = 0;
    let runCase = 0;
    for (const [{ name, settings }, { hits }] of fired) {
      if (!settings.review || hits?.every((hit) => hit.review === false)) continue;
      if (CHECKS[name].casePerMessage) ownCase = Math.max(ownCase, settings.severity);
      else runCase = Math.max(runCase, settings.severity);
    }
    if (runCase === 0 || !sender) return Math.max(ownCase, runCase);

    const startedAt = sender.get(this.#runStartedAt);
    const isSameRun =
      startedAt !== 0 &&
      elapsed(sender.get(this.#runSeenAt), at) < RUN_ENDS_AFTER_MS &&
      elapsed(startedAt, at) < LONGEST_RUN_MS;
    sender.set(this.#runSeenAt, at);
    if (isSameRun) return ownCase;
    sender.set(this.#runStartedAt, at || 1);
    return Math.max(ownCase, runCase);
  }

  #outcomeOf(message: FilteredMessage, fired: Fired, severity: number, leastAction = message.action): Outcome {
    const hidden: HiddenSpan[] = [];
    const outcome: Outcome = {
      action: stronger(message.action, leastAction),
      checks: fired.map(([{ name }]) => name),
      retryAfterMs: undefined,
      masked: undefined,
      hidden,
      hits: undefined,
      pieces: undefined,
      severity,
    };
    // Waiting does not help a message that a dictionary stops.
    let waitMs = isStopped(message.action) ? Number.POSITIVE_INFINITY : 0;
    for (const [{ settings }, { action = settings.action, retryAfterMs, spans, hits, pieces }] of fired) {
      outcome.action = stronger(outcome.action, action);
      if (isStopped(action)) waitMs = Math.max(waitMs, retryAfterMs ?? 0);
      if (action === 'mask' || (spans && action !== 'flag')) {
        const isReviewed = settings.review || action === 'hold';
        for (const { start, end } of spans ?? [{ start: 0, end: message.text.length }])
          hidden.push({ start, end, isReviewed });
      }
      if (hits) outcome.hits = [...hits, ...(outcome.hits ?? message.hits)].sort((a, b) => a.start - b.start);
      outcome.pieces ??= pieces;
    }
    // A held message waits for a decision, so it always needs a case.
    if (outcome.action === 'hold') outcome.severity ||= Math.max(...fired.map(([{ settings }]) => settings.severity));
    if (outcome.action === 'block' && waitMs > 0 && Number.isFinite(waitMs)) outcome.retryAfterMs = Math.ceil(waitMs);
    if (hidden.length > 0) {
      const spans = [...hidden, ...message.hits.filter(({ action }) => action !== 'flag')];
      const covers = spans.map(({ start, end }) => ({ start, end, replacement: undefined }));
      outcome.masked = this.masker.apply(
        message.text,
        covers.sort((a, b) => a.start - b.start),
      );
    }
    return outcome;
  }
}

const ACTIONS: readonly Action[] = ['allow', ...RULE_ACTIONS];
const stronger = (a: Action, b: Action): Action => (ACTIONS.indexOf(b) > ACTIONS.indexOf(a) ? b : a);
export const isStopped = (action: Action): boolean => action === 'hold' || action === 'block';
