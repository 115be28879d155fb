import { Fleet } from '../../../shared/dictionary/store/fleet.ts';
import { queueScript } from '../../../shared/queue/script.ts';
import type { RedisClient } from '../../../shared/redis/connection.ts';

const migrateScript = queueScript<0 | 1>('migrate-queue');

/**
 * Brings a queue that version 0.1 has written up to date. That version cannot read the result, so the migration waits
 * until none of its gateways is live. Until then, this version writes the queue in the old way too.
 */
export class QueueMigration {
  readonly #redis: RedisClient;
  readonly #fleet: Fleet;

  constructor(redis: RedisClient) {
    this.#redis = redis;
    this.#fleet = new Fleet(redis);
  }

  async run(hasTime: () => boolean): Promise<void> {
    const hasOldGateway = (await this.#fleet.live()).some(({ format }) => format === undefined);
    while ((await migrateScript(this.#redis, [hasOldGateway ? 'wait' : 'migrate'])) && hasTime());
  }
}
