import { HushgateError } from '../../shared/errors.ts';
import type { Config } from '../../shared/settings/config.ts';

/**
 * Limits each player's message rate over all of their connections to this gateway. The only state for a player is the
 * time at which their allowance will be full again. Each message makes that time later.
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

  /** Counts one message, or throws `rate_limited` if the player has no allowance left. */
  take(player: string, now = performance.now()): void {
    const owedMs = Math.max(0, (this.#fullAt.get(player) ?? now) - now);
    // The small margin allows for rounding errors, which could otherwise refuse the last message of a burst.
    if (owedMs > this.#burstMs + 1e-6) throw this.#refusal;
    this.#fullAt.set(player, now + owedMs + this.#messageMs);
  }

  forgetIdle(now = performance.now()): void {
    for (const [player, fullAt] of this.#fullAt) if (fullAt <= now) this.#fullAt.delete(player);
  }
}
