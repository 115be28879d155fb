/**
 * A typed event emitter. Browsers do not have Node's emitter, and `EventTarget` would wrap each frame in an event
 * object.
 */
export class Emitter<Events> {
  readonly #listeners: { [Name in keyof Events]?: ((value: Events[Name]) => void)[] } = Object.create(null);

  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => {
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener);
    };
  }

  emit<Name extends keyof Events>(name: Name, value: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        listener(value);
      } catch (error) {
        // The error is thrown again later, so that it is still reported but does not interrupt the client's own work.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}
