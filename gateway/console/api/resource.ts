import { signal } from '@preact/signals';
import { useEffect, useState } from 'preact/hooks';
import { type Query, withQuery } from '../state/route.ts';
import { asFault, type Fault, request } from './request.ts';

const RETRY_MS = 3000;

const writes = signal(0);

/** Loads everything on the screen again. Call it after each write. */
export function refresh(): void {
  writes.value++;
}

/**
 * Neither field is set during the first load. `data` is kept when a later load fails, so that an outage does not empty
 * the page.
 */
export interface Resource<T> {
  data?: T;
  fault?: Fault;
}

export const isTemporary = ({ code }: Fault): boolean => code === 'offline' || code === 'unavailable';

/**
 * Runs `load` when `key` changes, after each write, and every `everyMs` while the tab is visible. It retries during an
 * outage.
 */
export function useLoaded<T>(key: string, load: (signal: AbortSignal) => Promise<T>, everyMs?: number): Resource<T> {
  const [state, setState] = useState<Resource<T> & { key?: string }>({});
  const written = writes.value;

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
        setState((last) => ({ key, fault, data: last.key === key && isTemporary(fault) ? last.data : undefined }));
        again(isTemporary(fault) ? RETRY_MS : everyMs);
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

/** Loads the answer of a route that takes a body but changes nothing. */
export function usePreview<T>(path: string, body: object): Resource<T> {
  return useLoaded(path + JSON.stringify(body), (signal) => request<T>('POST', path, { body, signal }));
}
