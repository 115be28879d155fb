/** All that takes as long as a dictionary is large, and so never runs on the event loop. */
import type { Patch } from '../../shared/dictionary/api.ts';
import { builtinDictionaries } from '../../shared/dictionary/builtin.ts';
import { type ExportFormat, exportDictionary } from '../../shared/dictionary/export.ts';
import type { Author } from '../../shared/dictionary/store/change.ts';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import type { Content, Head, Version } from '../../shared/dictionary/store/layout.ts';
import { mergeEdits } from '../../shared/dictionary/store/merge.ts';
import { recoverFromGateway } from '../../shared/dictionary/store/recover.ts';
import {
  deleteDictionary,
  type PushOptions,
  pushDictionary,
  rollBackDictionary,
  seedStore,
} from '../../shared/dictionary/store/replace.ts';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { type Base, build, compileBase } from './build.ts';
import type { PreviewOrder } from './preview.ts';
import type { Upload } from './upload.ts';
import type { Workbench } from './workbench.ts';

export const tasksOf = (bench: Workbench) => ({
  /** The cached head, with its tables if they can be used, and otherwise with the reason why not. */
  async loadCache(): Promise<{ head?: Head | undefined; base?: Base; fault?: string; loadMs: number }> {
    const start = performance.now();
    let head: Head | undefined;
    try {
      head = bench.cache.readHead();
      return { head, ...(head && { base: await bench.cache.readBase() }), loadMs: performance.now() - start };
    } catch (error) {
      return { head, fault: messageOf(error), loadMs: performance.now() - start };
    }
  },

  saveCache: (head: Head, base: Base | undefined, options: { verify: boolean }) =>
    bench.cache.save(head, base, bench.read, options),

  build: (head: Head, base: Base | undefined) => build(head, base, bench.readAndKeep),

  compileBase: (head: Head) => compileBase(head, bench.read),

  seed: async () => seedStore(await bench.store(), builtinDictionaries(bench.config.builtin)),

  mergeEdits: async (version: Version) => mergeEdits(await bench.store(), version),

  async recover(own: Head, by: string) {
    const read = (id: string) =>
      bench.read(id).catch((cause) => {
        const advice = 'try another gateway, or "hushgate dict recover --from redis"';
        throw new HushgateError('conflict', `this gateway's copy of its dictionaries is incomplete; ${advice}`, {
          cause,
        });
      });
    return recoverFromGateway(await bench.store(), own, read, by);
  },

  async push(name: string, upload: Upload, options: PushOptions, author: Author) {
    const { readUpload } = await import('./upload.ts');
    const { dictionary, warnings } = await readUpload(name, upload);
    const written = await pushDictionary(await bench.store(), dictionary, options, author);
    return { ...written, warnings: [...warnings, ...written.warnings] };
  },

  async preview(order: PreviewOrder, upload: Upload) {
    const { preview } = await import('./preview.ts');
    return preview(await bench.store(), bench.read, order, upload);
  },

  edit: async (name: string, patch: Patch, author: Author) => editDictionary(await bench.store(), name, patch, author),

  rollBack: async (name: string, to: number, author: Author) =>
    rollBackDictionary(await bench.store(), name, to, author),

  delete: async (name: string, author: Author) => deleteDictionary(await bench.store(), name, author),

  async export(content: Content, format: ExportFormat) {
    const { chunks, warnings } = exportDictionary(await readContent(content, bench.read), format);
    const encoder = new TextEncoder();
    return { pages: Array.from(chunks, (chunk) => encoder.encode(chunk)), warnings };
  },
});

export type Tasks = ReturnType<typeof tasksOf>;
