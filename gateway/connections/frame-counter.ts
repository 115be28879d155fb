import type { Config } from '../../shared/settings/config.ts';
import type { Identity } from '../access/tokens.ts';
import type { Player } from './capacity.ts';

/** Every connection may send this many frames in a second, also before it has authenticated. */
const OWN_FRAMES = 16;
/** A player's connections may send this many more together, beyond what the player's limits could accept. */
const SPARE_FRAMES = 200;
/** A frame counts once more for each this many bytes. */
const BYTES_PER_FRAME = 4096;

/** Counts the frames that a connection sends in each second. Past its allowance, it is not read until the next one. */
export class FrameCounter {
  readonly #config: Config;
  #frames = 0;
  #allowed = OWN_FRAMES;
  #player: Player | undefined = undefined;

  constructor(config: Config) {
    this.#config = config;
  }

  get exhausted(): boolean {
    return this.#frames >= OWN_FRAMES && (this.#player?.frames ?? this.#frames) >= this.#allowed;
  }

  /** Raises the allowance to that of the bearer's role. Servers and operators have no limit. */
  assign({ role }: Identity, player: Player | undefined): void {
    const { playerRate, playerBurst, playerRooms } = this.#config;
    const isTrusted = role === 'server' || role === 'ops';
    this.#allowed = isTrusted ? Infinity : SPARE_FRAMES + playerRate + playerBurst + playerRooms;
    this.#player = player;
  }

  count(bytes: number): void {
    const frames = 1 + Math.floor(bytes / BYTES_PER_FRAME);
    this.#frames += frames;
    if (this.#player && this.#frames > OWN_FRAMES) this.#player.frames += frames;
  }

  startSecond(now: number): void {
    this.#frames = 0;
    // Each of a player's connections starts its seconds at a different time, and timers are not exact.
    if (!this.#player || (now - this.#player.countedSince < 900 && this.#player.connections > 1)) return;
    this.#player.frames = 0;
    this.#player.countedSince = now;
  }
}
