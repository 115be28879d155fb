import { setImmediate as nextTurn } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import type { Fields } from '../../shared/fields.ts';
import { TOPICS, type Topic } from '../../shared/protocol/frames.ts';
import type { OpenedCase, ReportRequest } from '../../shared/queue/api.ts';
import type { Config } from '../../shared/settings/config.ts';
import { requireRole } from '../access/access.ts';
import type { Identity } from '../access/tokens.ts';
import { readCheck } from '../moderation/check.ts';
import { isAbsent, overLimit, readInput, readName } from '../moderation/input.ts';
import type { Message, Waiter } from '../moderation/message.ts';
import type { Moderation } from '../moderation/moderation.ts';
import { checkCursor } from '../review/audit/log.ts';
import type { Member, Rooms } from '../rooms/rooms.ts';
import { asPlayer, mayUseRoom, requirePermission, requireRoom } from './permissions.ts';
import type { PlayerRates } from './player-rates.ts';
import type { Effect, Reply } from './replies.ts';
import { readReport } from './report-frame.ts';

export interface SessionParts {
  config: Config;
  moderation: Pick<Moderation, 'submit' | 'check' | 'behind' | 'loaded'>;
  rooms: Pick<Rooms, 'join' | 'leave' | 'deliver'>;
  rates: PlayerRates;
  report(request: ReportRequest): Promise<OpenedCase>;
  /** Calls `send` with each frame of a topic after a cursor, or from now on. It returns a function that stops this. */
  subscribe(
    topic: Topic,
    after: string | undefined,
    send: (frame: { type: string }) => void,
  ): Promise<(() => void) & { cursor: string }>;
}

const ROOMS_LEFT_PER_TURN = 256;

/** Carries out an authenticated connection's requests, and remembers its rooms and subscriptions. */
export class Session {
  readonly #parts: SessionParts;
  readonly #member: Member;
  readonly #waiter: Waiter;
  #identity: Identity;
  #rooms: Set<string> | undefined = undefined;
  #subscriptions: Map<Topic, () => void> | undefined = undefined;
  #ended = false;

  constructor(identity: Identity, member: Member, waiter: Waiter, parts: SessionParts) {
    this.#identity = identity;
    this.#member = member;
    this.#waiter = waiter;
    this.#parts = parts;
  }

  get identity(): Identity {
    return this.#identity;
  }

  /** Starts to carry out a request, or throws the reason to refuse it. */
  take(frame: Fields): Message | Effect | Reply {
    const { type } = frame;
    switch (type) {
      case 'moderate':
        requirePermission(this.#identity, type);
        return this.#parts.moderation.submit(readInput(frame, this.#parts.config), false, this.#waiter);
      case 'check': {
        requireRole(this.#identity, ['server'], type);
        const input = readCheck(frame, this.#parts.config);
        return () => this.#parts.moderation.check(input);
      }
      case 'publish':
        requirePermission(this.#identity, type);
        return this.#publish(frame);
      case 'join':
      case 'leave': {
        requirePermission(this.#identity, type);
        const room = readName('room', frame.room);
        return type === 'join' ? () => this.#join(room) : async () => void this.#leave(room);
      }
      case 'subscribe': {
        requirePermission(this.#identity, type);
        const topic = TOPICS.find((each) => each === frame.topic);
        if (!topic) throw new HushgateError('bad_request', `"topic" must be "${TOPICS.join('" or "')}"`);
        // The cursor is checked here, so that a wrong one leaves an earlier subscription as it is.
        const after = isAbsent(frame.after) ? undefined : checkCursor(readName('after', frame.after));
        if (!isAbsent(frame.undos) && typeof frame.undos !== 'boolean')
          throw new HushgateError('bad_request', '"undos" must be true or false');
        return () => this.#subscribe(topic, after, frame.undos === true);
      }
      case 'report': {
        const report = readReport(frame, this.#identity);
        return () => this.#report(report);
      }
      case 'ping':
        return { type: 'ok' };
      default:
        throw new HushgateError(
          'bad_request',
          '"type" must be auth, moderate, check, publish, join, leave, subscribe, report or ping',
        );
    }
  }

  /** Takes a fresh token of the same bearer, and leaves the rooms that it no longer covers. */
  renew(identity: Identity): void {
    if (identity.sub !== this.#identity.sub || identity.role !== this.#identity.role) {
      throw new HushgateError('forbidden', 'a new token must have the same "sub" and "role"; open another connection');
    }
    this.#identity = identity;
    for (const room of this.#rooms ?? []) if (!mayUseRoom(identity, room)) this.#leave(room);
  }

  end(): void {
    this.#ended = true;
    void this.#leaveAll();
    for (const stop of this.#subscriptions?.values() ?? []) stop();
  }

  #publish(frame: Fields): Message {
    const { config, moderation, rates } = this.#parts;
    const identity = this.#identity;
    let input = readInput(frame, config);
    requireRoom(identity, input.room ?? readName('room', frame.room));
    if (identity.role === 'player') {
      input = asPlayer(identity, input);
      rates.take(identity.sub);
    }
    input.user ??= identity.sub;
    return moderation.submit(input, true, this.#waiter);
  }

  async #join(room: string): Promise<undefined> {
    if (this.#ended) return;
    requireRoom(this.#identity, room);
    const { config, rooms } = this.#parts;
    const limit = this.#identity.role === 'player' ? 'playerRooms' : 'serverRooms';
    this.#rooms ??= new Set();
    if (!this.#rooms.has(room) && this.#rooms.size >= config[limit])
      throw overLimit('another room', 'rooms', limit, config);
    this.#rooms.add(room);
    await rooms.join(room, this.#member);
  }

  /** A server can be in 100,000 rooms, and leaving each one is a command to Redis. */
  async #leaveAll(): Promise<void> {
    let left = 0;
    for (const room of this.#rooms ?? []) {
      this.#leave(room);
      if (++left % ROOMS_LEFT_PER_TURN === 0) await nextTurn();
    }
  }

  #leave(room: string): void {
    if (this.#rooms?.delete(room)) this.#parts.rooms.leave(room, this.#member);
  }

  async #report(report: ReportRequest): Promise<OpenedCase | undefined> {
    if (this.#identity.role !== 'player') return this.#parts.report(report);
    if (!this.#rooms?.has(report.room)) throw new HushgateError('forbidden', 'join a room before you report in it');
    // Cases are for staff, so a player is not told the id.
    await this.#parts.report(report);
    return undefined;
  }

  async #subscribe(topic: Topic, after: string | undefined, withUndos: boolean): Promise<{ cursor: string }> {
    this.#subscriptions ??= new Map();
    this.#subscriptions.get(topic)?.();
    const stop = await this.#parts.subscribe(topic, after, (frame) => {
      if (withUndos || frame.type !== 'undo') this.#member.push(frame.type, JSON.stringify(frame));
    });
    this.#subscriptions.set(topic, stop);
    if (this.#ended) stop();
    return { cursor: stop.cursor };
  }
}
