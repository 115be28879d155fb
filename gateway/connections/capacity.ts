import { readFileSync } from 'node:fs';
import { HushgateError } from '../../shared/errors.ts';
import { type Config, variableOf } from '../../shared/settings/config.ts';
import type { Identity } from '../access/tokens.ts';

/** Once players hold half of all places, a player who has this many gets no more. */
const FAIR_SHARE = 10;

/** All connections of one player. */
export interface Player {
  readonly name: string;
  connections: number;
  /** How much the player sent in the second that began at `countedSince`. */
  frames: number;
  countedSince: number;
}

/** One client's place among the gateway's connections. */
export interface Place {
  /** Drops the client at once, to make room for another. */
  readonly evict: () => void;
  player: Player | undefined;
}

/**
 * Shares the gateway's connections between clients. A tenth is kept from players, so that servers and staff can always
 * connect. Clients without a token cannot fill it either, because the oldest of them makes room for a new client.
 */
export class Capacity {
  readonly #config: Config;
  readonly #total: number;
  readonly #reserved: number;
  readonly #authenticated = new Set<Place>();
  /** These are in the order of their arrival. */
  readonly #unauthenticated = new Set<Place>();
  readonly #players = new Map<string, Player>();
  #playerConnections = 0;

  constructor(config: Config, openFiles = openFileLimit()) {
    this.#config = config;
    // Some files are left for the journal, Redis and HTTP requests.
    this.#total = Math.min(config.maxConnections, openFiles - Math.min(Math.floor(openFiles / 8), 1000));
    this.#reserved = Math.floor(this.#total / 10);
  }

  /** Returns the reason to refuse a new client whose token is not known yet, or `undefined` if there is room. */
  refusalOfAnyone(): HushgateError | undefined {
    const canEvict = this.#unauthenticated.size > Math.max(2, this.#reserved / 2);
    return this.#isFull() && !canEvict ? this.#limitError(`${this.#total} connections`) : undefined;
  }

  /** Returns the reason to refuse one more connection of this bearer, or `undefined` if there is room. */
  refusalOf({ role, sub }: Identity): HushgateError | undefined {
    if (role !== 'player') return undefined;
    const forPlayers = this.#total - this.#reserved;
    const crowded = this.#playerConnections >= this.#total / 2;
    const most = this.#config.playerConnections ?? (crowded ? FAIR_SHARE : Infinity);
    if ((this.#players.get(sub)?.connections ?? 0) >= most) {
      const message = `this player is at the limit of ${most} connections (${variableOf('playerConnections')})`;
      return new HushgateError('rate_limited', message);
    }
    return this.#playerConnections >= forPlayers ? this.#limitError(`${forPlayers} connections of players`) : undefined;
  }

  /** Gives a place to a client that has not authenticated yet. */
  enter(evict: () => void): Place {
    if (this.#isFull() || this.#unauthenticated.size >= this.#config.maxUnauthenticated) {
      const [oldest] = this.#unauthenticated;
      if (this.#unauthenticated.delete(oldest)) oldest.evict();
    }
    const place = { evict, player: undefined };
    this.#unauthenticated.add(place);
    return place;
  }

  /** Counts the place as this bearer's. It throws if there is no room for the bearer. */
  assign(place: Place, identity: Identity): void {
    if (this.#authenticated.has(place)) return;
    const refusal = this.refusalOf(identity);
    if (refusal) throw refusal;
    if (!this.#unauthenticated.delete(place)) throw new HushgateError('unavailable', 'the connection has closed');
    this.#authenticated.add(place);
    if (identity.role !== 'player') return;
    const name = identity.sub;
    place.player = this.#players.get(name) ?? { name, connections: 0, frames: 0, countedSince: 0 };
    this.#players.set(name, place.player);
    place.player.connections++;
    this.#playerConnections++;
  }

  leave(place: Place): void {
    this.#unauthenticated.delete(place);
    if (!this.#authenticated.delete(place) || !place.player) return;
    this.#playerConnections--;
    if (--place.player.connections === 0) this.#players.delete(place.player.name);
  }

  #isFull(): boolean {
    return this.#authenticated.size + this.#unauthenticated.size >= this.#total;
  }

  #limitError(limit: string): HushgateError {
    const source = this.#total === this.#config.maxConnections ? variableOf('maxConnections') : 'ulimit -n';
    return new HushgateError('unavailable', `the gateway is at its limit of ${limit} (${source})`);
  }
}

/** Returns how many files the process may open. Only Linux says so cheaply, and elsewhere no limit is assumed. */
function openFileLimit(): number {
  try {
    return Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}
