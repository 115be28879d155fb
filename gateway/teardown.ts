import type { Log } from '../shared/log.ts';

/** Remembers how to stop each part as it starts, so that the order of stopping is never written down twice. */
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

  /** For a part that has a `stop` of its own. */
  keep<Part extends { stop(): unknown }>(part: Part): Part {
    return this.add(part, () => part.stop());
  }

  /** Newest first. A part that fails to stop does not keep the others running. */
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
