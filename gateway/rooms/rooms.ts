import type { Push } from '../../shared/protocol/frames.ts';
import type { Checked } from '../moderation/checked.ts';
import { Bus, type BusParts, type Envelope } from './bus.ts';
import { RecentMessages } from './recent-messages.ts';

export interface Member {
  /** Every member of a room gets the same string, so a transport can encode it once. */
  push(type: string, json: string): void;
}

interface Room {
  readonly members: Set<Member>;
  readonly subscribed: Promise<void>;
}

/** Keeps the members of each room on this gateway. The gateway subscribes to a room only while it has a member. */
export class Rooms {
  readonly bus: Bus;
  readonly #rooms = new Map<string, Room>();
  readonly #recent = new RecentMessages();

  constructor(parts: BusParts) {
    this.bus = new Bus(parts, (room, envelope) => this.#fanOut(room, envelope));
  }

  get size(): number {
    return this.#rooms.size;
  }

  /** Resolves once messages from other gateways reach the member too, or once Redis has been unreachable for a while. */
  join(name: string, member: Member): Promise<void> {
    const room = this.#rooms.get(name) ?? { members: new Set(), subscribed: this.bus.listen(name) };
    this.#rooms.set(name, room);
    room.members.add(member);
    return room.subscribed;
  }

  leave(name: string, member: Member): void {
    const room = this.#rooms.get(name);
    if (!room?.members.delete(member) || room.members.size > 0) return;
    this.#rooms.delete(name);
    this.bus.ignore(name);
  }

  /**
   * Sends a checked message to its room on every gateway, unless it is held or blocked. A shadowed user's message goes
   * only to `sender`, which is their own connection if they have one.
   */
  deliver(message: Checked, sender?: Member): void {
    const { action, messageId, retryable, room, user, text, masked, at, metaJson } = message;
    if (room === undefined || action === 'hold' || action === 'block') return;
    const fields = JSON.stringify({ type: 'message', messageId, room, user, text: masked, at });
    const json = metaJson === undefined ? fields : `${fields.slice(0, -1)},"meta":${metaJson}}`;
    const fingerprint = retryable ? RecentMessages.fingerprint([room, messageId, user, text]) : '';
    if (!message.shadow) this.#send(room, { type: 'message', fingerprint, json });
    else if (sender && this.#rooms.get(room)?.members.has(sender)) sender.push('message', json);
  }

  /** Sends a push only to the room's members on this gateway. */
  deliverHere(push: Push): void {
    this.#fanOut(push.room, envelopeOf(push));
  }

  #send(room: string, envelope: Envelope): void {
    this.#fanOut(room, envelope);
    this.bus.send(room, envelope);
  }

  #fanOut(name: string, { type, fingerprint, json }: Envelope): void {
    const room = this.#rooms.get(name);
    if (!room || (fingerprint !== '' && this.#recent.isRepeat(fingerprint))) return;
    for (const member of room.members) member.push(type, json);
  }
}

const envelopeOf = (push: Push): Envelope => ({ type: push.type, fingerprint: '', json: JSON.stringify(push) });
