import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { plainText } from '../ui/text-pieces.ts';
import { toast, toastFault } from '../ui/toast.tsx';
import { useMeasureWords } from './measure-words.ts';

/** Ends a temporary measure early, by deleting what is at `path`. */
export function EndButton({ name, path }: { name: string; path: string }) {
  const words = useMeasureWords();
  const { run, busy } = useAction(toastFault);
  const end = async () => {
    await request('DELETE', path);
    toast(words.ended);
    refresh();
  };
  return (
    <button type="button" aria-label={`${words.end}: ${plainText(name)}`} aria-disabled={busy} onClick={() => run(end)}>
      {words.end}
    </button>
  );
}
