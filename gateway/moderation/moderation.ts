import { asRefusal, HushgateError } from '../../shared/errors.ts';
import type { CheckInput, CheckVerdict } from '../../shared/protocol/frames.ts';
import { checkText } from './check.ts';
import type { Input } from './input.ts';
import { Message, type Waiter } from './message.ts';
import type { Steps } from './steps/step.ts';
import { type StepParts, stepsOf } from './steps.ts';

export interface ModerationParts extends StepParts {
  /** Is called with each batch, and with the time from its first message's arrival to its verdicts. */
  measure(batch: readonly Message[], elapsedMs: number): void;
}

// These three limits are sums of `Message.weight`.
/** A full batch is sent at once, so that the threads work while the event loop reads more messages. */
const FULL_BATCH = 256;
/** With this much unsettled, connections stop reading. */
const BEHIND = 16_384;
/** With this much unsettled, new messages are refused. */
const OVERLOADED = 16 * BEHIND;

/**
 * Gathers the messages of one turn of the event loop into a batch, and takes each batch through the steps that
 * `steps.ts` lists. Messages are settled in the order in which they were submitted.
 */
export class Moderation {
  readonly #parts: ModerationParts;
  readonly #steps: Steps;
  #batch: Message[] = [];
  #batchWeight = 0;
  #batchStartedAt = 0;
  #sendScheduled = false;
  #unsettledWeight = 0;
  #lastSettled: Promise<void> = Promise.resolve();

  constructor(parts: ModerationParts) {
    this.#parts = parts;
    this.#steps = stepsOf(parts);
  }

  /** Whether so many messages are waiting that connections should stop reading. */
  get behind(): boolean {
    return this.#unsettledWeight >= BEHIND;
  }

  /** Whether the first dictionaries are live. Until then, every message is refused. */
  get loaded(): boolean {
    return this.#parts.pool.revision !== undefined;
  }

  /**
   * Starts a message on its way. `waiter` is woken once the message is settled, and never before this returns.
   * A message that is refused on arrival is returned already settled.
   */
  submit(input: Input, published: boolean, waiter: Waiter): Message {
    const message = new Message(input, published, waiter);
    if (this.#unsettledWeight >= OVERLOADED)
      message.error = new HushgateError('unavailable', 'the gateway is too far behind; try again');
    for (const step of this.#steps.onArrival) if (!message.error) step(message);
    if (message.error) message.settled = true;
    else this.#addToBatch(message);
    return message;
  }

  /** Submits all the messages of an HTTP request, and resolves when every one is settled. */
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

  /** Tells what a text would get from the filter, without taking it through the other steps. */
  check(input: CheckInput): Promise<CheckVerdict> {
    return checkText(this.#parts.pool, input);
  }

  #addToBatch(message: Message): void {
    if (this.#batch.length === 0) this.#batchStartedAt = performance.now();
    this.#batch.push(message);
    this.#batchWeight += message.weight;
    this.#unsettledWeight += message.weight;
    if (this.#batchWeight >= FULL_BATCH) this.#sendBatch();
    else if (!this.#sendScheduled) {
      this.#sendScheduled = true;
      setImmediate(this.#sendAtEndOfTurn);
    }
  }

  readonly #sendAtEndOfTurn = (): void => {
    this.#sendScheduled = false;
    if (this.#batch.length > 0) this.#sendBatch();
  };

  #sendBatch(): void {
    const batch = this.#batch;
    const weight = this.#batchWeight;
    const startedAt = this.#batchStartedAt;
    this.#batch = [];
    this.#batchWeight = 0;
    const filtered = this.#steps.onThread(batch).catch((error) => refuseAll(batch, error));
    this.#lastSettled = this.#lastSettled.then(async () => {
      await filtered;
      this.#runOrderedSteps(batch);
      this.#unsettledWeight -= weight;
      this.#parts.measure(batch, performance.now() - startedAt);
      for (const message of batch) {
        message.settled = true;
        message.waiter.wake();
      }
    });
  }

  #runOrderedSteps(batch: readonly Message[]): void {
    const at = Date.now();
    for (const message of batch) message.at = at;
    try {
      for (const step of this.#steps.inOrder) step(batch);
    } catch (error) {
      refuseAll(batch, error);
    }
  }
}

/** When a step fails, its messages are not fully checked, so none of them may pass. */
function refuseAll(batch: readonly Message[], error: unknown): void {
  const refusal = asRefusal(error);
  for (const message of batch) message.error ??= refusal;
}
