import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside any component, and redraws the ones that use it. */
export class Atom<T> {
  #value: T;
  readonly #listeners = new Set<(value: T) => void>();

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set value(value: T) {
    if (Object.is(value, this.#value)) return;
    this.#value = value;
    for (const listener of [...this.#listeners]) listener(value);
  }

  /** Calls `listener` now and after each change, until the returned function is called. */
  watch(listener: (value: T) => void): () => void {
    this.#listeners.add(listener);
    listener(this.#value);
    return () => void this.#listeners.delete(listener);
  }
}

export function useAtom<T>(atom: Atom<T>): T {
  const [, redraw] = useState(() => atom.value);
  useLayoutEffect(() => atom.watch((value) => redraw(() => value)), [atom]);
  return atom.value;
}
