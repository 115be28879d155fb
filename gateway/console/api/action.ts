import { useRef, useState } from 'preact/hooks';
import { asFault, type Fault } from './request.ts';

export interface Action {
  /** Starts the work, unless earlier work is still running. */
  run(work: () => Promise<unknown>): Promise<void>;
  /** Forgets the last fault. */
  reset(): void;
  busy: boolean;
  fault?: Fault;
}

/** Runs the work that a click starts, and tracks whether it is running and how it failed. */
export function useAction(onFault?: (fault: Fault) => void): Action {
  const [state, setState] = useState<Pick<Action, 'busy' | 'fault'>>({ busy: false });
  const running = useRef(false);

  async function run(work: () => Promise<unknown>) {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, fault: asFault(error) });
      onFault?.(asFault(error));
    } finally {
      running.current = false;
    }
  }
  return { ...state, run, reset: () => setState(({ busy }) => ({ busy })) };
}
