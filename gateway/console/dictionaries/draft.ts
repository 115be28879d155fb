/** A draft is a change to a dictionary that has not been made yet. This file previews drafts and applies them. */
import type { Patch, Preview, PushQuery, Written } from '../../../shared/dictionary/api.ts';
import { request, send } from '../api/request.ts';
import { pathSegment } from '../state/route.ts';

export type FileOptions = Pick<PushQuery, 'fileName' | 'encoding' | 'separator' | 'format' | 'keepSettings'>;

export type Draft = { name: string } & (
  | { kind: 'patch'; patch: Patch }
  | { kind: 'file'; file: Blob; options: FileOptions; isNew: boolean }
  | { kind: 'builtin'; step: 'use' | 'upgrade' }
  | { kind: 'rollback'; revision: number }
);

const EXAMPLES = 8;

export const pathOf = (name: string): string => `dictionaries/${pathSegment(name)}`;

export async function previewOf(draft: Draft, signal: AbortSignal): Promise<Preview> {
  const path = pathOf(draft.name);
  const preview = (body: object, options?: FileOptions) =>
    request<Preview>('POST', `${path}/preview`, { body, query: { ...options, limit: EXAMPLES }, signal });

  if (draft.kind === 'patch') return preview(draft.patch);
  if (draft.kind === 'file') return preview(draft.file, draft.options);
  if (draft.kind === 'builtin') return preview({ builtin: true });
  const earlier = await send('GET', path, { query: { revision: draft.revision }, signal, timeoutMs: 600_000 });
  return preview(await earlier.blob(), { fileName: 'earlier.json' });
}

/**
 * Resolves once the gateways run the change. A file is refused if the dictionary changed after `previewed`,
 * since it would wipe out an edit that its author never saw. `allow` lists allow phrases to add as well.
 */
export async function apply(draft: Draft, previewed: number | undefined, allow: string[]): Promise<Written> {
  const path = pathOf(draft.name);
  const query = { wait: true };
  if (draft.kind === 'patch') {
    const body = { ...draft.patch, allow: [...(draft.patch.allow ?? []), ...allow] };
    return request('PATCH', path, { query, body });
  }

  const unchanged = previewed === undefined ? undefined : { 'if-match': `"${previewed}"` };
  const write = (): Promise<Written> => {
    if (draft.kind === 'rollback')
      return request('POST', `${path}/rollback`, { query, body: { revision: draft.revision } });
    if (draft.kind === 'builtin') {
      return request('POST', `${path}/${draft.step}`, {
        query,
        headers: draft.step === 'upgrade' ? unchanged : undefined,
      });
    }
    return request('PUT', path, {
      query: { ...draft.options, wait: allow.length === 0 },
      body: draft.file,
      headers: draft.isNew ? { 'if-none-match': '*' } : unchanged,
    });
  };
  const written = await write();
  return allow.length === 0 ? written : request('PATCH', path, { query, body: { allow } });
}
