import { useFormat } from '../language/format.ts';
import { Atom, useAtom } from '../state/atom.ts';

const tick = new Atom(0);
setInterval(() => tick.value++, 10_000);

/** "3 min. ago", kept fresh, with the date on hover. */
export function Time({ at }: { at: number }) {
  const format = useFormat();
  useAtom(tick);
  return (
    <time dateTime={new Date(at).toISOString()} title={format.date(at)}>
      {format.fromNow(at - Date.now())}
    </time>
  );
}
