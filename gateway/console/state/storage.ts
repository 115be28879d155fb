/** The browser's two stores. A browser may refuse either; the console then works, and forgets on a reload. */
type Store = 'localStorage' | 'sessionStorage';

const keyOf = (name: string) => `hushgate.v1.${name}`;

export function recall(store: Store, name: string): string | undefined {
  try {
    return window[store].getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(store: Store, name: string, value: string | undefined): void {
  try {
    if (value === undefined) window[store].removeItem(keyOf(name));
    else window[store].setItem(keyOf(name), value);
  } catch {}
}
