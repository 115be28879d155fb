/** A browser may refuse access to either store. The console still works then, but forgets everything on a reload. */
type Store = 'localStorage' | 'sessionStorage';

const keyOf = (name: string) => `hushgate.v1.${name}`;

export function readStored(store: Store, name: string): string | undefined {
  try {
    return window[store].getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeStored(store: Store, name: string, value: string | undefined): void {
  try {
    if (value === undefined) window[store].removeItem(keyOf(name));
    else window[store].setItem(keyOf(name), value);
  } catch {}
}
