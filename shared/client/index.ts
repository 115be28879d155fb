/** The entry point `hushgate/client`. Browsers import it directly, so nothing that it loads may need Node. */
export { type ErrorCode, HushgateError, type SanctionDetails } from '../errors.ts';
export type { Action, Hit } from '../filter/result.ts';
export type {
  CheckInput,
  CheckVerdict,
  MessageInput,
  MessagePush,
  Push,
  ReplyFrame,
  RequestFrame,
  RestorePush,
  RetractPush,
  SanctionPush,
  Topic,
  Verdict,
} from '../protocol/frames.ts';
export type { CaseData, DecisionPush, UndoPush } from '../protocol/review-frames.ts';
export {
  type Client,
  type ClientEvents,
  type ClientVerdict,
  createClient,
  type MessageContext,
  type ReportDetails,
} from './client.ts';
export type { ClientOptions } from './options.ts';
export { UnreachableError } from './outbox.ts';
export { type Refusal, type SocketIoOptions, socketIoMiddleware } from './socket-io.ts';
export type { SubscribeOptions } from './subscriptions.ts';
