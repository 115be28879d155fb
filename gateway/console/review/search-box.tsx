import { useEffect, useRef, useState } from 'preact/hooks';
import { useDebounced } from '../state/debounced.ts';
import { linkTo, redirect } from '../state/route.ts';
import { useKeys } from '../ui/keys.tsx';
import type { Filter } from './filters.tsx';
import { useWords } from './words.ts';

/** Sets the filter's `search` while a person types. */
export function SearchBox({ path, filter }: { path: string[]; filter: Filter }) {
  const words = useWords();
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState(filter.search ?? '');
  const search = useDebounced(typed).trim() || undefined;
  useKeys({ '/': () => input.current?.focus() });

  useEffect(() => {
    if (search !== filter.search) redirect(linkTo(path, { ...filter, search }));
  }, [search]);
  useEffect(() => {
    // The address was changed by something else, such as the Back button.
    if (search !== filter.search) setTyped(filter.search ?? '');
  }, [filter.search]);

  return (
    <input
      ref={input}
      type="search"
      class="search"
      aria-label={words.search}
      aria-keyshortcuts="/"
      placeholder={words.search}
      maxLength={200}
      value={typed}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onKeyDown={(event) => !event.isComposing && event.key === 'Enter' && event.currentTarget.blur()}
    />
  );
}
