/** The tasks whose time grows with a dictionary's size. They run on a thread, never on the event loop. */
import type { Patch } from '../../shared/dictionary/api.ts';
import { builtinDictionaries } from '../../shared/dictionary/builtin.ts';
import { type ExportFormat, exportDictionary } from '../../shared/dictionary/export.ts';
import type { Author } from '../../shared/dictionary/store/change.ts';
import { readContent } from '../../shared/dictionary/store/delta.ts';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import type { Content, Head, Version } from '../../shared/dictionary/store/layout.ts';
import { mergeEdits } from '../../shared/dictionary/store/merge.ts';
import { recoverFromGateway } from '../../shared/dictionary/store/recover.ts';
import { deleteDictionary, rollBackDictionary } from '../../shared/dictionary/store/replace.ts';
import { HushgateError, messageOf } from '../../shared/errors.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import type { Decisions, RecentMessage } from '../learning/from-decisions.ts';
import type { LearningOptions } from '../learning/learn-model.ts';
import { type BaseTables, build, compileBase } from './build.ts';
import { applyBuiltin, seedStore } from './builtins.ts';
import type { PreviewTask } from './preview.ts';
import type { PushTask } from './push.ts';
import type { TaskContext } from './task-context.ts';
import type { Upload } from './upload.ts';

export const tasksOf = (context: TaskContext) => ({
  /** Returns the cached head with its tables, or with the reason why the tables cannot be used. */
  async loadCache(): Promise<{ head?: Head | undefined; base?: BaseTables; fault?: string; loadMs: number }> {
    const start = performance.now();
    let head: Head | undefined;
    try {
      head = context.cache.readHead();
      return { head, ...(head && { base: await context.cache.readBase() }), loadMs: performance.now() - start };
    } catch (error) {
      return { head, fault: messageOf(error), loadMs: performance.now() - start };
    }
  },

  saveCache: (head: Head, base: BaseTables | undefined, options: { verify: boolean }) =>
    context.cache.save(head, base, context.read, options),

  build: (head: Head, base: BaseTables | undefined) => build(head, base, context.readAndKeep),

  compileBase: (head: Head) => compileBase(head, context.read),

  seed: async () => seedStore(await context.store(), builtinDictionaries(context.config.builtin)),

  mergeEdits: async (version: Version) => mergeEdits(await context.store(), version),

  async recover(own: Head, by: string) {
    const read = (id: string) =>
      context.read(id).catch((cause) => {
        const advice = 'try another gateway, or "hushgate dict recover --from redis"';
        throw new HushgateError('conflict', `this gateway's copy of its dictionaries is incomplete; ${advice}`, {
          cause,
        });
      });
    return recoverFromGateway(await context.store(), own, read, by);
  },

  async push(name: string, upload: Upload, task: PushTask, author: Author) {
    const { push } = await import('./push.ts');
    return push(await context.store(), name, upload, task, author);
  },

  applyBuiltin: async (name: string, step: 'use' | 'upgrade', author: Author) =>
    applyBuiltin(await context.store(), name, step, author),

  async preview(task: PreviewTask, upload: Upload) {
    const { preview } = await import('./preview.ts');
    return preview(await context.store(), context.read, task, upload);
  },

  async learn(
    head: Head,
    base: BaseTables | undefined,
    decisions: Decisions,
    recent: RecentMessage[],
    options: LearningOptions,
  ) {
    const { learnFromDecisions } = await import('../learning/from-decisions.ts');
    const { compiled } = await build(head, base, context.read);
    return learnFromDecisions(decisions, recent, openFilter(compiled), options);
  },

  edit: async (name: string, patch: Patch, author: Author) =>
    editDictionary(await context.store(), name, patch, author),

  rollBack: async (name: string, to: number, author: Author) =>
    rollBackDictionary(await context.store(), name, to, author),

  delete: async (name: string, author: Author) => deleteDictionary(await context.store(), name, author),

  async export(content: Content, format: ExportFormat) {
    const { chunks, warnings } = exportDictionary(await readContent(content, context.read), format);
    const encoder = new TextEncoder();
    return { pages: Array.from(chunks, (chunk) => encoder.encode(chunk)), warnings };
  },
});

export type Tasks = ReturnType<typeof tasksOf>;
