import { randomUUID } from 'node:crypto';
import { messageOf } from '../../../shared/errors.ts';
import { parseJson } from '../../../shared/fields.ts';
import type { Log } from '../../../shared/log.ts';
import { key, type RedisAddress } from '../../../shared/redis/connection.ts';
import type { Subscriber } from '../../redis/subscriber.ts';
import { type CopySearch, findCopies } from './copies.ts';
import type { MessageMemory, RememberedMessage } from './message-memory.ts';

export interface FleetMemoryParts {
  memory: MessageMemory;
  subscriber: Subscriber;
  address: RedisAddress;
  gatewayId: string;
  log: Log;
}

export type FoundMessage = NonNullable<ReturnType<MessageMemory['find']>>;

type Question = { find: [room: string, messageId: string] } | { copies: CopySearch };
type Answer = FoundMessage[] | RememberedMessage[];

/** A gateway that has not answered by then is left out. */
const ANSWER_TIMEOUT_MS = 2000;
/** A Cluster does not tell how many gateways heard a question, so the asker always waits for this long. */
const CLUSTER_WAIT_MS = 500;

const answersChannel = (gatewayId: string) => key('memory', 1, 'answers', gatewayId);

/**
 * Searches the memories of all gateways. A message is remembered only by the gateway that checked it, so that chat
 * costs Redis nothing. The rare search is a question over pub/sub, which every gateway answers.
 */
export class FleetMemory {
  readonly #parts: FleetMemoryParts;
  readonly #questions: string;
  readonly #waiting = new Map<string, (answer: Answer) => void>();

  constructor(parts: FleetMemoryParts) {
    this.#parts = parts;
    // Channels are shared by all of a server's databases.
    this.#questions = key('memory', 1, 'questions', parts.address.db);
  }

  async start(): Promise<void> {
    const { subscriber, gatewayId, log } = this.#parts;
    const orLog = (handle: (json: string) => Promise<void>) => (json: string) =>
      void handle(json).catch((error) => log.warn({ cause: messageOf(error) }, 'Could not search recent messages'));
    await Promise.all([
      subscriber.subscribe(
        this.#questions,
        orLog(async (json) => {
          const { id, from, question } = parseJson(json) as { id: string; from: string; question: Question };
          await subscriber.publish(answersChannel(from), JSON.stringify({ id, answer: await this.#answer(question) }));
        }),
      ),
      subscriber.subscribe(
        answersChannel(gatewayId),
        orLog(async (json) => {
          const { id, answer } = parseJson(json) as { id: string; answer: Answer };
          this.#waiting.get(id)?.(answer);
        }),
      ),
    ]);
  }

  async find(room: string, messageId: string): Promise<FoundMessage | undefined> {
    const own = this.#parts.memory.find(room, messageId);
    return own ?? (await this.#ask<FoundMessage>({ find: [room, messageId] }, 1))[0];
  }

  copies(search: CopySearch): Promise<RememberedMessage[]> {
    return this.#ask({ copies: search }, Number.POSITIVE_INFINITY);
  }

  async #answer(question: Question): Promise<Answer> {
    const { memory } = this.#parts;
    if ('copies' in question) return findCopies(memory, question.copies);
    const found = memory.find(...question.find);
    return found ? [found] : [];
  }

  /** Collects the gateways' answers, until all have answered or there are `enough` results. */
  async #ask<Result>(question: Question, enough: number): Promise<Result[]> {
    const { subscriber, gatewayId, address } = this.#parts;
    const isCluster = address.topology === 'cluster';
    const id = randomUUID();
    const results: Result[] = [];
    let [asked, answered] = [Number.POSITIVE_INFINITY, 0];
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        const resolveIfDone = () => (answered >= asked || results.length >= enough) && resolve();
        timer = setTimeout(resolve, isCluster ? CLUSTER_WAIT_MS : ANSWER_TIMEOUT_MS);
        this.#waiting.set(id, (answer) => {
          answered++;
          results.push(...(answer as Result[]));
          resolveIfDone();
        });
        subscriber.publish(this.#questions, JSON.stringify({ id, from: gatewayId, question })).then((listeners) => {
          if (!isCluster) asked = Number(listeners);
          resolveIfDone();
        }, reject);
      });
      return results;
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(id);
    }
  }
}
