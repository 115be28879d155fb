/**
 * What clients sent, were told and heard, and the one check of it against the promises. It does no I/O, and its clock
 * only counts events. A message is known by the label that its text starts with.
 */
export type Action = 'allow' | 'mask' | 'hold' | 'block';

/** Every gateway under test runs this, so the right verdict is known without asking a filter. */
export const DICTIONARY = {
  rules: ['darn', { term: 'stopword', action: 'block' }, { term: 'waitword', action: 'hold' }],
};

const WORDS: Record<Action, [typed: string, shown: string]> = {
  allow: ['hello', 'hello'],
  mask: ['darn', '****'],
  hold: ['waitword', '********'],
  block: ['stopword', '********'],
};

/** One connection of one client, from the moment that it is in its room. */
export interface Link {
  readonly name: string;
  readonly gateway: string;
  readonly room: string;
  readonly joinedAt: number;
  readonly heard: { text: string; at: number }[];
  /** Sent and not answered, oldest first. */
  readonly unanswered: Sent[];
  open: boolean;
}

export interface Sent {
  readonly label: string;
  readonly action: Action;
  readonly text: string;
  readonly shown: string;
  readonly firstSentAt: number;
  /** Of the latest attempt. */
  link: Link;
  attempts: number;
  refusals: number;
  acknowledged: boolean;
}

export interface Reply {
  type: string;
  id?: string;
  action?: string;
  text?: string;
  code?: string;
  checks?: string[];
}

export interface QueuedCase {
  text: string;
  masked: string;
}

const labelOf = (text: string): string => text.slice(0, text.indexOf(' '));
const reachesRoom = ({ action }: Sent): boolean => action === 'allow' || action === 'mask';
const wasRefused = ({ attempts, refusals }: Sent): boolean => refusals === attempts;

export class Ledger {
  readonly #messages = new Map<string, Sent>();
  readonly #links: Link[] = [];
  readonly #outages: { from: number; to: number }[] = [];
  readonly #faults: string[] = [];
  #clock = 0;
  readonly totals = { verdicts: 0, hits: 0, heard: 0, retries: 0, refusals: {} as Record<string, number> };

  join(name: string, gateway: string, room: string): Link {
    const link = { name, gateway, room, joinedAt: ++this.#clock, heard: [], unanswered: [], open: true };
    this.#links.push(link);
    return link;
  }

  send(link: Link, action: Action): Sent {
    const label = `#${this.#messages.size}`;
    const [text, shown] = WORDS[action].map((word) => `${label} says ${word} to all`);
    const counts = { attempts: 1, refusals: 0, acknowledged: false };
    const message = { label, action, text, shown, firstSentAt: ++this.#clock, link, ...counts };
    this.#messages.set(label, message);
    link.unanswered.push(message);
    return message;
  }

  retry(link: Link, message: Sent): void {
    message.link = link;
    message.attempts++;
    this.totals.retries++;
    link.unanswered.push(message);
  }

  /** Gives the message that was answered. */
  answer(link: Link, { type, id, action, text, code = '', checks }: Reply): Sent | undefined {
    const place = link.unanswered.findIndex(({ label }) => label === id);
    if (place !== 0) this.#faults.push(`out of order: ${link.name} got the reply to ${id} out of turn`);
    if (place < 0) return undefined;
    const [message] = link.unanswered.splice(place, 1);
    if (type === 'error') {
      message.refusals++;
      this.totals.refusals[code] = (this.totals.refusals[code] ?? 0) + 1;
      return message;
    }
    const expected = message.action === 'allow' && checks?.length ? 'flag' : message.action;
    if (action !== expected || text !== message.shown)
      this.#faults.push(`unchecked: the verdict on "${message.text}" was ${action}, "${text}"`);
    message.acknowledged = true;
    this.totals.verdicts++;
    if (message.action !== 'allow') this.totals.hits++;
    return message;
  }

  hear(link: Link, text: string): void {
    link.heard.push({ text, at: ++this.#clock });
    this.totals.heard++;
  }

  wasAcknowledged(text: string): boolean {
    return this.#messages.get(labelOf(text))?.acknowledged === true;
  }

  /** From now until the returned function is called, members may miss what is sent on other gateways. */
  beginOutage(): () => void {
    const outage = { from: ++this.#clock, to: Number.POSITIVE_INFINITY };
    this.#outages.push(outage);
    return () => {
      outage.to = ++this.#clock;
    };
  }

  /** Every broken promise, given all the cases in the queue. What is still on its way counts as lost. */
  check(cases: readonly QueuedCase[]): string[] {
    const delivered = new Map<string, Sent[]>();
    for (const message of this.#messages.values()) {
      if (!message.acknowledged || !reachesRoom(message)) continue;
      const { room } = message.link;
      if (!delivered.get(room)?.push(message)) delivered.set(room, [message]);
    }
    return [
      ...this.#faults,
      ...this.#checkQueue(cases),
      ...this.#links.flatMap((link) => [
        ...this.#checkHeard(link),
        ...this.#checkMissed(link, delivered.get(link.room)),
      ]),
    ];
  }

  *#checkQueue(cases: readonly QueuedCase[]): Generator<string> {
    const queued = new Set<Sent>();
    for (const { text, masked } of cases) {
      const message = this.#messages.get(labelOf(text));
      if (message?.text !== text || message.shown !== masked || message.action === 'allow' || wasRefused(message))
        yield `unfounded: the case "${text}" is no accepted hit`;
      else if (queued.has(message)) yield `doubled: "${text}" made two cases`;
      else queued.add(message);
    }
    for (const message of this.#messages.values()) {
      if (message.acknowledged && message.action !== 'allow' && !queued.has(message))
        yield `lost: "${message.text}" made no case`;
    }
  }

  *#checkHeard(member: Link): Generator<string> {
    const seen = new Set<Sent>();
    const latest = new Map<Link, number>();
    for (const { text } of member.heard) {
      const message = this.#messages.get(labelOf(text));
      if (message?.shown !== text || !reachesRoom(message) || message.link.room !== member.room) {
        yield `unchecked: ${member.name} heard "${text}"`;
        continue;
      }
      if (wasRefused(message)) yield `unchecked: ${member.name} heard "${text}", which was refused`;
      if (seen.has(message)) yield `doubled: ${member.name} heard "${text}" twice`;
      // Order holds within a connection, and there is no telling which attempt of a retried message was heard.
      else if (message.attempts === 1) {
        if (message.firstSentAt < (latest.get(message.link) ?? 0))
          yield `out of order: ${member.name} heard "${text}" after a later message of its sender`;
        else latest.set(message.link, message.firstSentAt);
      }
      seen.add(message);
    }
  }

  /**
   * A member is owed all that was sent after it joined. A close or an outage excuses only what may have been on its way
   * then: nothing that a later message of the same connection had overtaken already.
   */
  *#checkMissed(member: Link, delivered: readonly Sent[] = []): Generator<string> {
    const heardAt = new Map(member.heard.map(({ text, at }) => [text, at]));
    const nextHeardAt = new Map<Link, number>();
    for (const { link, shown, attempts, firstSentAt } of delivered.toReversed()) {
      if (firstSentAt < member.joinedAt) return;
      const at = heardAt.get(shown);
      if (at !== undefined) {
        if (attempts === 1) nextHeardAt.set(link, at);
        continue;
      }
      const overtakenAt = nextHeardAt.get(link) ?? Number.POSITIVE_INFINITY;
      const hadLeft = !member.open && !nextHeardAt.has(link);
      const wasCutOff =
        link.gateway !== member.gateway && this.#outages.some(({ from, to }) => firstSentAt < to && overtakenAt > from);
      if (!hadLeft && !wasCutOff) yield `lost: ${member.name} never heard "${shown}" from ${link.name}`;
    }
  }
}
