import { useEffect, useState } from 'preact/hooks';

const TYPING_PAUSE_MS = 150;

/** What is being typed, as it stood at the last pause. */
export function useSettled<T>(value: T): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
