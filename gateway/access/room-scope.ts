import { HushgateError } from '../../shared/errors.ts';
import { fitsGlob } from '../../shared/glob.ts';

/** Anything that happened in a room, or in none. */
interface InRoom {
  room?: string | null;
}

/**
 * The rooms that a caller may see and act in. Every route gets one as `request.scope`. It covers all rooms unless the
 * caller is a moderator who is limited to some. A message with no room is outside every limited scope.
 */
export class RoomScope {
  /** Is `undefined` for a scope that covers all rooms. */
  readonly globs: readonly string[] | undefined;

  constructor(globs?: readonly string[]) {
    this.globs = globs;
  }

  get isLimited(): boolean {
    return this.globs !== undefined;
  }

  /** Lists the rooms of a limited scope in which no glob has a wildcard. */
  get names(): string[] | undefined {
    return this.globs?.every((glob) => !glob.includes('*')) ? [...new Set(this.globs)] : undefined;
  }

  covers(room: InRoom['room']): boolean {
    return this.globs === undefined || (typeof room === 'string' && this.globs.some((glob) => fitsGlob(glob, room)));
  }

  filter<T extends InRoom>(items: T[]): T[] {
    return this.isLimited ? items.filter(({ room }) => this.covers(room)) : items;
  }

  /** Throws unless the scope covers the room. The error does not name the room, which the caller may not know. */
  require(room: InRoom['room']): void {
    if (!this.covers(room)) throw this.refusal('this is outside your rooms');
  }

  /** Makes the error for something that a limited moderator may not do. */
  refusal(reason: string): HushgateError {
    return new HushgateError('forbidden', `${reason}; this token is limited to ${JSON.stringify(this.globs)}`);
  }
}

export const ALL_ROOMS = new RoomScope();
