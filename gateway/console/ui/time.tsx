import { signal } from '@preact/signals';
import { useFormat } from '../language/format.ts';

const tick = signal(0);
setInterval(() => tick.value++, 10_000);

/** Shows a relative time such as "3 min. ago" and keeps it current. The full date appears on hover. */
export function Time({ at }: { at: number }) {
  const format = useFormat();
  // Reading the signal makes this component draw again on each tick.
  tick.value;
  return (
    <time dateTime={new Date(at).toISOString()} title={format.date(at)}>
      {format.fromNow(at - Date.now())}
    </time>
  );
}
