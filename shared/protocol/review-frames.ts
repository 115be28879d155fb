/**
 * What review gives to other programs. These types are written out, so that the client's package needs no schema
 * library. The schemas in `shared/queue` are held to them by `Matching`.
 */
import type { RuleAction } from '../filter/result.ts';

/** Is `Inferred`, and does not compile unless that fits `Published` and has no other fields. */
export type Matching<
  Inferred extends Published & Record<Exclude<keyof Inferred, keyof Published>, never>,
  Published,
> = Inferred;

/** A hit as a case keeps it. */
interface CaseHit {
  [field: string]: unknown;
  start: number;
  end: number;
  term: string;
  dictionary: string;
  category: string;
  severity: number;
  action: RuleAction;
}

/** The data of a job in the `review` queue. */
export interface CaseData {
  schema: 1;
  messageId: string;
  user: string | null;
  room: string | null;
  /** The text as it was typed. */
  text: string;
  masked: string;
  action: RuleAction;
  hits: CaseHit[];
  revision: number;
  at: number;
  meta?: unknown;
  /** Why the case was opened. It is absent if the reason was a dictionary hit. */
  kind?: string;
  /** The least severity of the case, whatever its hits. */
  severity?: number;
  /** The policy's checks that fired. */
  checks?: string[];
  /** The messages over which a term was split, oldest first. */
  pieces?: string[];
  /** How many hits there were, if `hits` holds only the worst of them. */
  totalHits?: number;
  /** The points that the case gives its sender, under a policy's strikes. */
  points?: number;
}

/** A decision on a case. `at` is the time of the decision, and `sentAt` is the time of the message. */
export interface DecisionPush extends Omit<CaseData, 'schema'> {
  type: 'decision';
  /** Pass it as `after` to resume the subscription. */
  cursor: string;
  decision: 'confirm' | 'dismiss' | 'remove';
  by: string;
  source: 'moderator' | 'bulk' | 'worker' | 'timeout';
  note?: string;
  caseId: string;
  severity: number;
  /** The gateway, not the chat server, delivers this message. */
  published: boolean;
  /** The text as it was typed. In a dismissal, hits that nobody judged stay masked, so this is safe to show. */
  text: string;
  /** The text as it was typed, if `text` is not. */
  typedText?: string;
  sentAt: number;
}

/** An undo repeats the decision that it takes back. `by` and `at` are those of the undo. */
export interface UndoPush extends Omit<DecisionPush, 'type'> {
  type: 'undo';
  decidedBy: string;
}
