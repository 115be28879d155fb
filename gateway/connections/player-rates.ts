import { HushgateError } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';

/**
 * The rate limit of each player, over all their connections to this gateway. A player's whole state is the time at
 * which their allowance will be full again; each message moves that time on.
 */
export class PlayerRates {
  readonly #fullAt = new Map<string, number>();
  readonly #messageMs: number;
  readonly #burstMs: number;
  readonly #refusal: HushgateError;

  constructor({ playerRate, playerBurst }: Pick<Config, 'playerRate' | 'playerBurst'>) {
    this.#messageMs = 1000 / playerRate;
    this.#burstMs = (playerBurst - 1) * this.#messageMs;
    this.#refusal = new HushgateError(
      'rate_limited',
      `a player may send ${playerRate} messages a second, in bursts of ${playerBurst}`,
    );
  }

  /** Counts a message, or throws. */
  take(player: string, now = performance.now()): void {
    const owedMs = Math.max(0, (this.#fullAt.get(player) ?? now) - now);
    // The margin is for rounding, which would cost a burst its last message.
    if (owedMs > this.#burstMs + 1e-6) throw this.#refusal;
    this.#fullAt.set(player, now + owedMs + this.#messageMs);
  }

  forgetRested(now = performance.now()): void {
    for (const [player, fullAt] of this.#fullAt) if (fullAt <= now) this.#fullAt.delete(player);
  }
}
