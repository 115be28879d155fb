import { asRefusal, HushgateError } from '../../shared/errors.ts';
import type { Findings } from '../../workers/matching/batch.ts';
import type { Pool } from '../../workers/matching/pool.ts';
import type { Checked } from './checked.ts';
import type { Input } from './input.ts';
import { Message, type Waiter } from './message.ts';

export interface ModerationParts {
  pool: Pool;
  review: {
    sanctionOf(user: string): { kind: 'mute' | 'ban'; until: number } | undefined;
    /** Makes the hits of a batch durable, or throws. */
    record(hits: Checked[]): void;
  };
  /** Sees every checked message, before the hits of its batch are recorded: it may be their context. */
  observe(message: Checked): void;
  /** Told of each batch, with the time from its first message's arrival to its verdicts. */
  measure(batch: readonly Message[], elapsedMs: number): void;
}

/** All in `Message.weight`. A full batch goes at once, so that the threads work while the event loop reads on. */
const FULL_BATCH = 256;
const BEHIND = 16_384;
const OVERLOADED = 16 * BEHIND;

/**
 * The way of a message: gathered with the others of its turn of the event loop, checked on a thread, its hits
 * journalled, and only then settled. Messages settle in the order in which they were submitted.
 */
export class Moderation {
  readonly #parts: ModerationParts;
  #batch: Message[] = [];
  #batchWeight = 0;
  #batchStartedAt = 0;
  #sendScheduled = false;
  #unsettledWeight = 0;
  #lastSettled: Promise<void> = Promise.resolve();

  constructor(parts: ModerationParts) {
    this.#parts = parts;
  }

  /** Connections stop reading while this holds. */
  get behind(): boolean {
    return this.#unsettledWeight >= BEHIND;
  }

  /** Until it is, every message is refused. */
  get loaded(): boolean {
    return this.#parts.pool.revision !== undefined;
  }

  /** Wakes `waiter` once the message is settled, never before this returns. A message refused outright is settled already. */
  submit(input: Input, published: boolean, waiter: Waiter): Message {
    const message = new Message(input, published, waiter);
    message.error = this.#refusalOf(message);
    message.settled = message.error !== undefined;
    if (message.settled) return message;

    if (this.#batch.length === 0) this.#batchStartedAt = performance.now();
    this.#batch.push(message);
    this.#batchWeight += message.weight;
    this.#unsettledWeight += message.weight;
    if (this.#batchWeight >= FULL_BATCH) this.#send();
    else if (!this.#sendScheduled) {
      this.#sendScheduled = true;
      setImmediate(this.#sendAtEndOfTurn);
    }
    return message;
  }

  /** For callers that hold a whole request: resolves when every message is settled. */
  moderate(inputs: readonly Input[]): Promise<Message[]> {
    return new Promise((resolve) => {
      let settled = 0;
      const wake = () => {
        while (messages[settled]?.settled) settled++;
        if (settled === messages.length) resolve(messages);
      };
      const messages = inputs.map((input) => this.submit(input, false, { wake }));
      wake();
    });
  }

  #refusalOf({ user }: Message): HushgateError | undefined {
    if (this.#unsettledWeight >= OVERLOADED)
      return new HushgateError('unavailable', 'the gateway is too far behind; try again');
    const sanction = user === undefined ? undefined : this.#parts.review.sanctionOf(user);
    if (!sanction) return undefined;
    const state = sanction.kind === 'ban' ? 'banned' : 'muted';
    return new HushgateError(
      'muted',
      `the user is ${state} until ${new Date(sanction.until).toJSON() ?? 'further notice'}`,
    );
  }

  readonly #sendAtEndOfTurn = (): void => {
    this.#sendScheduled = false;
    if (this.#batch.length > 0) this.#send();
  };

  #send(): void {
    const batch = this.#batch;
    const weight = this.#batchWeight;
    const startedAt = this.#batchStartedAt;
    this.#batch = [];
    this.#batchWeight = 0;
    const { pool } = this.#parts;
    const inScope = pool.scoped ? batch : [];
    const outcome = pool
      .check({
        texts: batch.map((message) => message.text),
        rooms: inScope.map((message) => message.room),
        roles: inScope.map((message) => message.roles),
      })
      .catch(asRefusal);
    this.#lastSettled = this.#lastSettled.then(async () => {
      const findings = await outcome;
      if (findings instanceof HushgateError) for (const message of batch) message.error = findings;
      else this.#apply(batch, findings);
      this.#unsettledWeight -= weight;
      this.#parts.measure(batch, performance.now() - startedAt);
      for (const message of batch) {
        message.settled = true;
        message.waiter.wake();
      }
    });
  }

  #apply(batch: Message[], findings: Findings): void {
    const at = Date.now();
    for (const message of batch) {
      message.at = at;
      message.revision = findings.revision;
    }
    for (const position of findings.failed)
      batch[position].error = new HushgateError('unavailable', 'the message could not be checked');

    const cases: Message[] = [];
    findings.positions.forEach((position, index) => {
      const message = batch[position];
      const reviewed = findings.reviewHitsJson[index];
      message.action = findings.actions[index];
      message.masked = findings.masked[index];
      message.hitsJson = findings.hitsJson[index];
      message.severity = findings.severities[index];
      if (reviewed === false) return;
      message.reviewHitsJson = reviewed === true ? message.hitsJson : reviewed;
      cases.push(message);
    });
    for (const message of batch) if (!message.error) this.#parts.observe(message);
    try {
      if (cases.length > 0) this.#parts.review.record(cases);
    } catch (error) {
      const refusal = asRefusal(error);
      for (const message of cases) message.error = refusal;
    }
  }
}
