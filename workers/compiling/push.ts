import type { PreviewMessage, PushQuery, Written } from '../../shared/dictionary/api.ts';
import { harmWarning } from '../../shared/dictionary/harm-warning.ts';
import type { Author } from '../../shared/dictionary/store/change.ts';
import { pushDictionary } from '../../shared/dictionary/store/replace.ts';
import type { Store } from '../../shared/dictionary/store/store.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Dictionary } from '../../shared/filter/schema.ts';
import { readUpload, type Upload } from './upload.ts';

export interface PushTask extends Pick<PushQuery, 'force' | 'keepSettings' | 'ifHarmless'> {
  /** The gateway's latest messages. */
  recent: PreviewMessage[];
}

/** Reads a file and stores it. Unless harm would refuse it, it is tried on chat afterwards, so it goes live no later. */
export async function push(
  store: Store,
  name: string,
  upload: Upload,
  task: PushTask,
  author: Author,
): Promise<Written> {
  const { force, keepSettings, ifHarmless, recent } = task;
  const { dictionary, warnings } = await readUpload(name, upload);
  const findHarm = ifHarmless ? (await import('./harm.ts')).findHarm : undefined;
  let stored = dictionary;
  const inspect = (planned: Dictionary) => {
    stored = planned;
    const harm = findHarm?.(planned, recent);
    if (harm) throw new HushgateError('precondition_failed', harmWarning(name, harm));
  };
  const written = await pushDictionary(store, dictionary, { force, keepSettings, inspect }, author);
  warnings.push(...written.warnings);

  const harm = ifHarmless ? undefined : (await import('./harm.ts')).findHarm(stored, recent);
  if (harm) warnings.push(harmWarning(name, harm));
  return { ...written, warnings, harm };
}
