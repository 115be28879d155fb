import { randomBytes } from 'node:crypto';
import type { CheckName } from '../../shared/conduct/checks/all.ts';
import type { HushgateError } from '../../shared/errors.ts';
import type { Action, Hit } from '../../shared/filter/filter.ts';
import type { CaseAdditions } from '../../shared/queue/api.ts';
import type { HitDetails } from '../../shared/queue/case-hits.ts';
import type { Checked } from './checked.ts';
import type { Input } from './input.ts';
import { quote } from './quote.ts';

/** Waits for a message's verdict. It is a callback because a promise for each message would cost more than the check. */
export interface Waiter {
  wake(): void;
}

// An id is 96 random bits for the process and a count, so it is unique without a random draw for each message.
const ID_PREFIX = `m${randomBytes(12).toString('base64url')}-`;
let idsMade = 0;

const NO_HITS: readonly Hit[] = [];
export const NO_CHECKS: readonly CheckName[] = [];

/** A message on its way through the gateway. The steps fill in its verdict, which is final once it is `settled`. */
export class Message implements Checked {
  readonly messageId: string;
  readonly retryable: boolean;
  readonly user: string | undefined;
  readonly room: string | undefined;
  readonly roles: readonly string[] | undefined;
  readonly joinedAt: number | undefined;
  readonly text: string;
  readonly metaJson: string | undefined;
  readonly published: boolean;
  readonly waiter: Waiter;
  settled = false;
  error: HushgateError | undefined = undefined;
  shadow = false;
  at = 0;
  revision = 0;
  action: Action = 'allow';
  masked: string;
  hitsJson = '[]';
  reviewHitsJson: string | undefined = undefined;
  severity = 0;
  /** The traits that a thread read for this message's batch. The message's position in the batch is its row. */
  batchTraits: Int32Array | undefined = undefined;
  /** The checks that fired. It stays `undefined` if there is no policy. */
  checks: readonly CheckName[] | undefined = undefined;
  retryAfterMs: number | undefined = undefined;
  hitDetails: HitDetails | undefined = undefined;
  additions: CaseAdditions | undefined = undefined;

  constructor(input: Input, published: boolean, waiter: Waiter) {
    this.messageId = input.messageId ?? ID_PREFIX + idsMade++;
    this.retryable = input.messageId !== undefined;
    this.user = input.user;
    this.room = input.room;
    this.roles = input.roles;
    this.joinedAt = input.joinedAt;
    this.text = input.text;
    this.masked = input.text;
    this.metaJson = input.metaJson;
    this.published = published;
    this.waiter = waiter;
  }

  /** Every hit, as values. They cross from the thread as JSON, and are parsed only for a step that asks for them. */
  get hits(): readonly Hit[] {
    return this.action === 'allow' ? NO_HITS : JSON.parse(this.hitsJson);
  }

  get retryId(): string | undefined {
    return this.retryable ? this.messageId : undefined;
  }

  get needsCase(): boolean {
    return this.reviewHitsJson !== undefined || this.additions !== undefined;
  }

  /** What the message costs to hold and check. A short message weighs 1. */
  get weight(): number {
    return 1 + ((this.text.length + (this.metaJson?.length ?? 0)) >> 8);
  }

  /** The members of a `Verdict` as JSON, without the braces, so that a frame can put its own before them. */
  verdictMembers(withHits: boolean): string {
    const messageId = this.retryable ? quote(this.messageId) : `"${this.messageId}"`;
    const hits = withHits ? `,"hits":${this.hitsJson}${this.shadow ? ',"shadow":true' : ''}` : '';
    return `"messageId":${messageId},"action":"${this.action}","text":${quote(this.masked)}${hits},"revision":${this.revision}${this.#policyMembers()}`;
  }

  #policyMembers(): string {
    if (this.checks === undefined) return '';
    if (this.checks === NO_CHECKS) return ',"checks":[]';
    const wait = this.retryAfterMs === undefined ? '' : `,"retryAfterMs":${this.retryAfterMs}`;
    return `,"checks":${JSON.stringify(this.checks)}${wait}`;
  }
}
