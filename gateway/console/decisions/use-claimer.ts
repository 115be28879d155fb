import { useEffect, useMemo } from 'preact/hooks';
import { refresh } from '../api/resource.ts';
import { type AnyClaim, Claimer, type Queue } from './claimer.ts';

/**
 * Resolves when the previous claim is back in the queue. A claim under a new filter waits for this, or it would miss
 * what that one held.
 */
let previousRelease = Promise.resolve();

/** Works through a queue for as long as the component is shown. `firstId` names a case or incident to begin with. */
export function useClaimer<C extends AnyClaim>(queue: Queue, filter: object, firstId?: string): Claimer<C> {
  const claimer = useMemo(() => new Claimer<C>(queue, filter), [JSON.stringify(filter), firstId]);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    for (const type of ['keydown', 'pointermove', 'pointerdown']) {
      window.addEventListener(type, () => claimer.touch(), { signal });
    }
    window.addEventListener('pagehide', () => claimer.pause(true), { signal });
    previousRelease.then(() => (signal.aborted ? undefined : claimer.next(firstId)));
    return () => {
      controller.abort();
      previousRelease = claimer.close().then(refresh);
    };
  }, [claimer]);

  const state = claimer.state.value;
  // Taking or leaving something changes the queue's counts.
  useEffect(refresh, [state.kind === 'working' && state.claim.lease]);
  return claimer;
}
