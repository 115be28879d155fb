import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { HushgateError } from '../../shared/errors.ts';
import { fitsGlob } from '../../shared/glob.ts';
import type { SanctionPush } from '../../shared/protocol/frames.ts';
import { variableOf } from '../../shared/settings/config.ts';
import type { Access } from '../access/access.ts';
import type { Identity } from '../access/tokens.ts';
import { Capacity, type Place } from './capacity.ts';
import { Connection, type ConnectionParts, type Transport } from './connection.ts';
import { PlayerRates } from './player-rates.ts';
import type { SessionParts } from './session.ts';

export interface ConnectionsParts extends Omit<SessionParts, 'rates'> {
  access: Access;
  isBanned(user: string): boolean;
}

/**
 * Each connection is checked once a second. They are checked a tenth at a time, so that 100,000 connections do not
 * stall the event loop.
 */
const GROUPS = 10;

/** Holds the open connections of both transports, and decides which clients may connect and which must be closed. */
export class Connections {
  readonly capacity: Capacity;
  readonly #parts: ConnectionsParts;
  readonly #connectionParts: ConnectionParts;
  readonly #groups = Array.from({ length: GROUPS }, () => new Set<Connection>());
  readonly #timer = setInterval(() => this.#tick(), 1000 / GROUPS).unref();
  /** The frames of the warnings that the next tick pushes, by user. */
  readonly #warnings = new Map<string, string>();
  #opened = 0;
  #ticks = 0;
  #draining = false;

  constructor(parts: ConnectionsParts) {
    this.#parts = parts;
    this.capacity = new Capacity(parts.config);
    this.#connectionParts = {
      ...parts,
      capacity: this.capacity,
      rates: new PlayerRates(parts.config),
      admit: (token) => this.admit(token),
      closeReasonOf: (identity, now) =>
        parts.access.invalidReasonOf(identity, now) ?? (this.#isBanned(identity) ? 'banned' : undefined),
      forget: (connection) => this.#groups.some((group) => group.delete(connection)),
    };
  }

  get size(): number {
    return this.#groups.reduce((sum, group) => sum + group.size, 0);
  }

  /** Returns the reason to refuse a handshake before its token is checked, or `undefined` if there is none. */
  refusalOf({ headers: { origin, host } }: IncomingMessage): HushgateError | undefined {
    const { allowedOrigins } = this.#parts.config;
    if (this.#draining) return new HushgateError('unavailable', 'the gateway is stopping; try another');
    const full = this.capacity.refusalOfAnyone();
    if (full) return full;
    // Only browsers send an origin. Other clients could send any value, so checking them would protect nothing.
    if (origin === undefined || origin.endsWith(`://${host}`) || allowedOrigins.some((glob) => fitsGlob(glob, origin)))
      return undefined;
    return new HushgateError('forbidden', `this origin is not among ${variableOf('allowedOrigins')}`);
  }

  async admit(token: unknown): Promise<Identity> {
    const identity = await this.#parts.access.identify(token);
    if (this.#isBanned(identity)) throw new HushgateError('forbidden', 'this player is banned');
    return identity;
  }

  /** Pushes a warning to a player's own connections. A muted player learns of it from errors, and a shadowed one never. */
  warn(warning: SanctionPush): void {
    const { type, user, kind, until, reason } = warning;
    this.#warnings.set(user, JSON.stringify({ type, user, kind, until, reason }));
  }

  /** Opens a connection, which gives its place back when it has closed. */
  open(transport: Transport, place: Place): Connection {
    const connection = new Connection(transport, place, this.#connectionParts);
    this.#groups[this.#opened++ % GROUPS].add(connection);
    return connection;
  }

  /**
   * Answers the accepted requests and asks every client to reconnect. It resolves when all clients have left or the
   * time is up.
   */
  async drain(timeoutMs: number): Promise<void> {
    this.#draining = true;
    const deadline = Date.now() + timeoutMs;
    // This is repeated, because a handshake that had already started can still add a connection.
    while (this.size > 0 && Date.now() < deadline) {
      for (const group of this.#groups) for (const connection of group) connection.finish('restarting');
      await sleep(25);
    }
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #isBanned({ role, sub }: Identity): boolean {
    return role === 'player' && this.#parts.isBanned(sub);
  }

  #tick(): void {
    const now = Date.now();
    const turn = this.#ticks++ % GROUPS;
    for (const connection of this.#groups[turn]) connection.tick(now);
    if (this.#warnings.size > 0)
      for (const group of this.#groups) for (const connection of group) connection.warn(this.#warnings);
    this.#warnings.clear();
    if (turn === 0) this.#connectionParts.rates.forgetIdle();
  }
}
