import { useEffect, useState } from 'preact/hooks';
import { Atom, useAtom } from '../state/atom.ts';
import { type Query, withQuery } from '../state/route.ts';
import { asFault, type Fault, request } from './request.ts';

const RETRY_MS = 3000;

const writes = new Atom(0);

/** Call after a write: everything on the screen is read again. */
export function refresh(): void {
  writes.value++;
}

/** Neither field is set while it first loads. `data` outlives a later `fault`, so an outage does not blank a page. */
export interface Resource<T> {
  data?: T;
  fault?: Fault;
}

export const isPassing = ({ code }: Fault): boolean => code === 'offline' || code === 'unavailable';

/** Runs `load` when `key` changes, after each write, every `everyMs` while the page is seen, and through an outage. */
export function useLoaded<T>(key: string, load: (signal: AbortSignal) => Promise<T>, everyMs?: number): Resource<T> {
  const [state, setState] = useState<Resource<T> & { key?: string }>({});
  const written = useAtom(writes);

  useEffect(() => {
    const controller = new AbortController();
    let timer: number | undefined;
    const again = (delayMs: number | undefined) => {
      if (delayMs) timer = window.setTimeout(() => (document.hidden ? again(delayMs) : run()), delayMs);
    };
    const run = async () => {
      try {
        const data = await load(controller.signal);
        if (controller.signal.aborted) return;
        setState({ key, data });
        again(everyMs);
      } catch (error) {
        if (controller.signal.aborted) return;
        const fault = asFault(error);
        setState((last) => ({ key, fault, data: last.key === key && isPassing(fault) ? last.data : undefined }));
        again(isPassing(fault) ? RETRY_MS : everyMs);
      }
    };
    run();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [key, everyMs, written]);

  return state.key === key ? state : {};
}

export function useResource<T>(path: string, query?: Query, everyMs?: number): Resource<T> {
  return useLoaded(withQuery(path, query), (signal) => request<T>('GET', path, { query, signal }), everyMs);
}
