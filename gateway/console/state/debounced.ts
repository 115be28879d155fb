import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 150;

/** Returns the value as it was when the typing last paused. */
export function useDebounced<T>(value: T): T {
  const [debounced, setDebounced] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setDebounced(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return debounced;
}
