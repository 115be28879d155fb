import type { Log } from '../shared/log.ts';

/** Records how to stop each part as that part starts, so the order of stopping follows from the order of starting. */
export class Teardown {
  readonly #log: Log;
  readonly #steps: (() => unknown)[] = [];

  constructor(log: Log) {
    this.#log = log;
  }

  add<Part>(part: Part, stop: (part: Part) => unknown): Part {
    this.#steps.push(() => stop(part));
    return part;
  }

  /** Adds a part that has its own `stop` method. */
  keep<Part extends { stop(): unknown }>(part: Part): Part {
    return this.add(part, () => part.stop());
  }

  /** Stops the parts, newest first. If one part fails to stop, the others are still stopped. */
  async run(): Promise<void> {
    for (const step of this.#steps.splice(0).reverse()) {
      try {
        await step();
      } catch (error) {
        this.#log.error({ err: error }, 'A part of the gateway did not stop cleanly');
      }
    }
  }
}
