/** The frames of the WebSocket protocol. Socket.IO carries the same ones as events named by `type`. */
import type { ErrorCode, SanctionDetails } from '../errors.ts';
import type { Action, Hit } from '../filter/result.ts';

export type RequestId = string | number;

export const TOPICS = ['decisions', 'sanctions'] as const;

/** What a chat server can subscribe to. */
export type Topic = (typeof TOPICS)[number];

/** A message as its sender describes it. */
export interface MessageInput {
  /** The text to check. */
  text: string;
  /** The sender's name or id. Sanctions and cases refer to it. */
  user?: string;
  /** The room in which the message was sent. Dictionaries can be limited to some rooms. */
  room?: string;
  /** The sender's roles in the chat. A dictionary's `exempt` list refers to them. */
  roles?: string[];
  /** When the sender joined the community, in milliseconds since 1970. A policy can be stricter with newcomers. */
  joinedAt?: number;
  /** The message's id. If a retry has the same id, the message makes only one case and reaches its room only once. */
  messageId?: string;
  /** Any JSON value. It is passed on with the message and is not checked. */
  meta?: unknown;
}

/** A text to check without making a case. */
export interface CheckInput {
  /** The text to check. */
  text: string;
  /** The room for which the text is meant. Dictionaries can be limited to some rooms. */
  room?: string | undefined;
  /** The sender's roles in the chat. */
  roles?: readonly string[] | undefined;
  /** Use `name` for a nickname or a room's name. The default is `message`. */
  kind?: 'message' | 'name' | undefined;
}

/** What the filter makes of a text. */
export type CheckVerdict = Required<Pick<Verdict, 'action' | 'text' | 'hits' | 'revision'>>;

/** A frame that a client sends. The reply carries the same `id`. */
export type RequestFrame = { id?: RequestId } & (
  | { type: 'auth'; token: string }
  | ({ type: 'moderate' } & MessageInput)
  | ({ type: 'check' } & CheckInput)
  | ({ type: 'publish'; room: string } & MessageInput)
  | { type: 'join' | 'leave'; room: string }
  | { type: 'subscribe'; topic: Topic; after?: string; undos?: boolean }
  /** Only a server gives `reporter`, `user` and `text`. A player reports in their own name. */
  | {
      type: 'report';
      room: string;
      messageId: string;
      reason?: string;
      reporter?: string;
      user?: string;
      text?: string;
    }
  | { type: 'ping' }
);

/** The result of checking one message. */
export interface Verdict {
  /** The id that the sender gave, or one that was made for the message. Decisions refer to it. */
  messageId: string;
  /** What to do with the message. Do not deliver it if this is `hold` or `block`. */
  action: Action;
  /** The text with its hits masked. It is safe to show, whatever the action is. */
  text: string;
  /** What was found in the text. Players do not receive this field. */
  hits?: Hit[];
  /** The sender is shadowed, so show the message to them alone. Players do not receive this field. */
  shadow?: true;
  /** The revision of the dictionaries that checked the message. */
  revision: number;
  /** The names of the policy's checks that fired, such as `flood`. It is absent if there is no policy. */
  checks?: string[];
  /** How long the sender of a blocked message should wait, if waiting helps. */
  retryAfterMs?: number;
}

/** The gateway's reply to one request. Replies come in the order of the requests. */
export type ReplyFrame = { id?: RequestId } & (
  | { type: 'ready'; loaded?: false }
  /** The reply to `subscribe` has a `cursor`. Pass it as `after` to resume if no decision has arrived since. */
  | { type: 'ok'; cursor?: string; caseId?: string }
  | ({ type: 'ok' } & CheckVerdict)
  | ({ type: 'verdict' } & Verdict)
  | ({ type: 'error'; code: ErrorCode; message: string } & Partial<SanctionDetails>)
);

/** A message that was published to a room. */
export interface MessagePush {
  type: 'message';
  /** The id by which a later `retract` or `restore` refers to this message. */
  messageId: string;
  /** The room to which the message was published. */
  room: string;
  /** The sender's name or id. */
  user: string;
  /** The text with its hits masked. */
  text: string;
  /** When the gateway received the message, in milliseconds since 1970. */
  at: number;
  /** The `meta` that the sender gave, unchanged. */
  meta?: unknown;
}

/** Tells a room's members to hide a message, because a moderator removed it. */
export interface RetractPush {
  type: 'retract';
  /** The id of the message to hide. */
  messageId: string;
  /** The room in which the message was shown. */
  room: string;
}

/** Tells a room's members to replace a message's text after a moderator's decision. */
export interface RestorePush {
  type: 'restore';
  /** The id of the message to change. */
  messageId: string;
  /** The room in which the message was shown. */
  room: string;
  /** The text to show from now on. */
  text: string;
}

/** Tells a subscribed chat server that a sanction was imposed or lifted. A player gets their own warnings too. */
export interface SanctionPush {
  type: 'sanction';
  /** The user whom the sanction is about. */
  user: string;
  /** A `warn` refuses nothing, and should be shown to the user. A `shadow` must not be shown to them. */
  kind: 'warn' | 'mute' | 'shadow' | 'ban';
  /** When the sanction ends, in milliseconds since 1970. No frame is sent at that time. */
  until: number;
  /** The reason that was given. It is empty if none was given. */
  reason: string;
  /** The sanction was lifted before its end. */
  lifted?: true;
  /** Pass it as `after` to resume the subscription. Players do not receive this field, nor the next. */
  cursor?: string;
  /** The moderator or bot who acted, or `strikes` or `auto-mute`. */
  by?: string;
}

/** Any frame that the members of a room receive. */
export type Push = MessagePush | RetractPush | RestorePush;

/** The reasons for which the gateway closes a connection. A client should reconnect only after a code below 4500. */
export const CLOSE_CODES = {
  restarting: 1012,
  too_slow: 1013,
  token_expired: 4000,
  auth_timeout: 4001,
  too_many_connections: 4002,
  unauthorized: 4500,
  token_revoked: 4501,
  banned: 4502,
} as const;

export type CloseReason = keyof typeof CLOSE_CODES;

export const shouldReconnect = (closeCode: number): boolean => closeCode < 4500;
