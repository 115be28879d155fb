import type { FilteredMessage } from '../../shared/conduct/check.ts';
import type { CheckName } from '../../shared/conduct/checks/all.ts';
import { Conduct, isStopped, type Outcome } from '../../shared/conduct/conduct.ts';
import { checksInUse, type Policy } from '../../shared/conduct/policy.ts';
import { Traits, writeTraits } from '../../shared/conduct/text/traits.ts';
import type { Action, Filter, Hit } from '../../shared/filter/result.ts';
import { IncidentCounter } from '../review/incidents/count.ts';
import type { ReplayReport } from './api.ts';

export interface LoggedMessage {
  text: string;
  at: number;
  user?: string | undefined;
  room?: string | undefined;
  roles?: readonly string[] | undefined;
  joinedAt?: number | undefined;
  messageId?: string | undefined;
}

interface ReplayOptions {
  filter: Filter;
  policy: Policy;
  /** The most examples to keep for each check. */
  examples: number;
  showsUsers: boolean;
}

type CheckReport = ReplayReport['checks'][number];

interface Tally extends Omit<CheckReport, 'senders'> {
  users: Set<string | undefined>;
}

/**
 * Runs messages through the filter and a policy as a gateway would, and counts what happens. Give it the messages in
 * the order of their times. It imposes no sanctions, so a sender who would have been muted goes on writing.
 */
export class Replay {
  readonly #options: ReplayOptions;
  readonly #conduct: Conduct;
  readonly #traits = new Traits();
  readonly #incidents = new IncidentCounter();
  readonly #tallies = new Map<CheckName, Tally>();
  /** Suspect messages that were delivered with no case. They get one if their wave proves to be a raid. */
  readonly #withoutCase = new WeakSet<FilteredMessage>();
  readonly #totals = { messages: 0, stopped: 0, stoppedByDictionaries: 0, cases: 0 };
  #firstAt = Number.POSITIVE_INFINITY;
  #lastAt = Number.NEGATIVE_INFINITY;

  constructor(options: ReplayOptions) {
    this.#options = options;
    this.#conduct = new Conduct(options.policy, options);
    for (const check of checksInUse(options.policy))
      this.#tallies.set(check, { check, fired: 0, stopped: 0, users: new Set(), examples: [] });
    this.#conduct.waves.listener = {
      recognized: (passed) => {
        for (const message of passed.filter((each) => this.#withoutCase.has(each)))
          this.#openCase(message, 'flag', [], { checks: ['raid'], severity: this.#conduct.raidSeverity(message.room) });
      },
    };
  }

  add({ text, at, user, room, roles, joinedAt, messageId: retryId }: LoggedMessage): void {
    const { action, hits } = this.#options.filter.check(text, { room, roles });
    const message = { text, user, room, roles, retryId, at, joinedAt, action, hits };
    writeTraits(text, hits, this.#traits.words, 0);
    const outcome = this.#conduct.judge(message, this.#traits);
    const finalAction = outcome?.action ?? action;

    this.#totals.messages++;
    if (isStopped(action)) this.#totals.stoppedByDictionaries++;
    if (isStopped(finalAction)) this.#totals.stopped++;
    this.#firstAt = Math.min(this.#firstAt, at);
    this.#lastAt = Math.max(this.#lastAt, at);
    if (outcome) this.#tally(message, outcome);

    const reviewed = ((outcome?.severity && outcome.hits) || hits).filter((hit) => hit.review !== false);
    if (reviewed.length > 0 || outcome?.severity) this.#openCase(message, finalAction, reviewed, outcome);
    else if (!isStopped(finalAction) && (this.#traits.hasLink || this.#traits.hasContact))
      this.#withoutCase.add(message);
  }

  report(): ReplayReport {
    return {
      ...this.#totals,
      spanMs: Math.max(0, this.#lastAt - this.#firstAt),
      checks: [...this.#tallies.values()].map(({ users, ...tally }) => ({ ...tally, senders: users.size })),
      incidents: this.#incidents.counts.total,
    };
  }

  #tally({ text, user, room, at }: FilteredMessage, { action, checks, pieces }: Outcome): void {
    for (const check of checks) {
      const tally = this.#tallies.get(check);
      if (!tally || action === 'allow') continue;
      tally.fired++;
      if (isStopped(action)) tally.stopped++;
      const isNewSender = user === undefined || !tally.users.has(user);
      if (user !== undefined) tally.users.add(user);
      if (isNewSender && tally.examples.length < this.#options.examples)
        tally.examples.push({ text, room, user: this.#options.showsUsers ? user : undefined, at, action, pieces });
    }
  }

  #openCase(
    { text, user, room, at }: FilteredMessage,
    action: Action,
    hits: Hit[],
    outcome: Pick<Outcome, 'checks' | 'severity'> | undefined,
  ): void {
    this.#totals.cases++;
    this.#incidents.add({
      user: user ?? null,
      room: room ?? null,
      text,
      action: action === 'allow' ? 'flag' : action,
      hits: hits.map((hit) => ({ ...hit })),
      at,
      severity: outcome?.severity || undefined,
      checks: outcome?.checks,
    });
  }
}
