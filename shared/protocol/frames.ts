/** The frames of the WebSocket protocol. Socket.IO carries the same ones as events named by `type`. */
import type { ErrorCode } from '../errors.ts';
import type { Action, Hit } from '../filter/filter.ts';

export type RequestId = string | number;

/** A message as its sender describes it. */
export interface MessageInput {
  text: string;
  user?: string;
  room?: string;
  /** The sender's roles in the chat, which a dictionary's `exempt` names. */
  roles?: string[];
  /** Send the same one on a retry, and the message makes one case and reaches its room once. */
  messageId?: string;
  /** Any JSON. It travels with the message, unchecked. */
  meta?: unknown;
}

export type RequestFrame = { id?: RequestId } & (
  | { type: 'auth'; token: string }
  | ({ type: 'moderate' } & MessageInput)
  | ({ type: 'publish'; room: string } & MessageInput)
  | { type: 'join' | 'leave'; room: string }
  | { type: 'subscribe'; topic: 'decisions'; after?: string }
  | { type: 'ping' }
);

export interface Verdict {
  messageId: string;
  action: Action;
  /** Safe to show, whatever the action. */
  text: string;
  /** Left out for a player. */
  hits?: Hit[];
  revision: number;
}

export type ReplyFrame = { id?: RequestId } & (
  | { type: 'ready'; loaded?: false }
  /** `cursor` answers a `subscribe`: the `after` that resumes it until a decision has come. */
  | { type: 'ok'; cursor?: string }
  | ({ type: 'verdict' } & Verdict)
  | { type: 'error'; code: ErrorCode; message: string }
);

export interface MessagePush {
  type: 'message';
  messageId: string;
  room: string;
  user: string;
  text: string;
  /** Milliseconds since 1970. */
  at: number;
  meta?: unknown;
}

export interface RetractPush {
  type: 'retract';
  messageId: string;
  room: string;
}

export interface RestorePush {
  type: 'restore';
  messageId: string;
  room: string;
  text: string;
}

/** What the members of a room receive. */
export type Push = MessagePush | RetractPush | RestorePush;

/** Why the gateway closes a connection. A client should come back after a code below 4500, and not after the others. */
export const CLOSE_CODES = {
  restarting: 1012,
  too_slow: 1013,
  token_expired: 4000,
  auth_timeout: 4001,
  unauthorized: 4500,
  token_revoked: 4501,
  banned: 4502,
} as const;

export type CloseReason = keyof typeof CLOSE_CODES;

export const shouldReconnect = (closeCode: number): boolean => closeCode < 4500;
