import type { HushgateError } from '../errors.ts';
import type { ReplyFrame, RequestFrame, Topic } from '../protocol/frames.ts';
import { errorOf, type Link } from './link.ts';

/** The options of `subscribe`. */
export interface SubscribeOptions {
  /** The `cursor` of the last event that was handled. Without it, the events start now. */
  after?: string | undefined;
  /** With the topic `decisions`, this also starts `undo` events. */
  undos?: boolean | undefined;
}

const TOPIC_OF: Record<string, Topic> = { decision: 'decisions', undo: 'decisions', sanction: 'sanctions' };

/** Remembers how far each subscribed topic has been received, so that it can be resumed on a new connection. */
export class Subscriptions {
  readonly #subscribed = new Map<Topic, { undos: boolean | undefined }>();
  /** Every push makes a new object here, so comparing two of them shows whether a push came in between. */
  readonly #positions = new Map<Topic, { after: string | undefined }>();

  async add(topic: Topic, { after, undos }: SubscribeOptions, request: (frame: RequestFrame) => Promise<ReplyFrame>) {
    const before = this.#positions.get(topic);
    const { cursor } = (await request({ type: 'subscribe', topic, after, undos })) as { cursor?: string };
    this.#subscribed.set(topic, { undos });
    // A push that arrived right after the reply has already set a newer cursor, which must be kept.
    if (this.#positions.get(topic) === before) this.#positions.set(topic, { after: after ?? cursor });
  }

  /** Notes a push's cursor, if it has one. */
  received({ type, cursor }: { type: string; cursor?: string }): void {
    if (cursor !== undefined && Object.hasOwn(TOPIC_OF, type)) this.#positions.set(TOPIC_OF[type], { after: cursor });
  }

  /** Subscribes again on a new connection. While the gateway cannot serve a topic, it is asked again after `retryMs`. */
  resume(link: Link, retryMs: number, failed: (error: HushgateError) => void): void {
    const resumeTopic = (topic: Topic) =>
      link.ask({ type: 'subscribe', topic, ...this.#subscribed.get(topic), ...this.#positions.get(topic) }, (reply) => {
        if (reply.type !== 'error') return;
        if (reply.code === 'unavailable') link.later(retryMs, () => resumeTopic(topic));
        failed(errorOf(reply, `could not resume the ${topic}: `));
      });
    for (const topic of this.#subscribed.keys()) resumeTopic(topic);
  }
}
