import { type Dictionary, type Rule, ruleKey } from '../../filter/schema.ts';
import type { PageQuery, Settings } from '../api.ts';
import type { Blobs } from './blobs.ts';
import { type Delta, readDelta } from './delta.ts';
import type { Content } from './layout.ts';
import { type Chunk, chunkOf, compare, type ListName, type Manifest, searchForm, sortKey } from './snapshot.ts';
import { fromStored } from './stored-rule.ts';

export const settingsOf = ({ name, rules, allow, ...settings }: Dictionary): Settings => settings;

/** Reads a few rules of a stored dictionary, at a cost that does not grow with its size. */
export class DictionaryView {
  readonly #blobs: Blobs;
  readonly #snapshot: string;
  readonly #manifest: Manifest;
  readonly delta: Delta;

  static async open(blobs: Blobs, { snapshot, edits }: Content): Promise<DictionaryView> {
    const [manifest, delta] = await Promise.all([blobs.part(snapshot.id, 0), readDelta(edits, blobs.read)]);
    return new DictionaryView(blobs, snapshot.id, JSON.parse(manifest), delta);
  }

  constructor(blobs: Blobs, snapshot: string, manifest: Manifest, delta: Delta) {
    this.#blobs = blobs;
    this.#snapshot = snapshot;
    this.#manifest = manifest;
    this.delta = delta;
  }

  get settings(): Settings {
    return settingsOf(this.#manifest.shell);
  }

  /** Returns the rules that are stored under these keys. */
  async find(list: ListName, keys: ReadonlySet<string>): Promise<Rule[]> {
    const found: Rule[] = [];
    const chunks = new Set<number>();
    for (const key of keys) {
      const edited = this.delta[list].get(key);
      if (!edited) chunks.add(chunkOf(this.#manifest[list], sortKey(key)));
      else if (edited.isPresent) found.push(edited.rule);
    }
    for (const chunk of chunks) {
      for (const rule of await this.#unedited(list, chunk)) if (keys.has(ruleKey(rule))) found.push(rule);
    }
    return found;
  }

  /**
   * Returns a page of rules. It can be longer than `limit`, because the rules of one term are never split between
   * pages.
   */
  async page({ list, prefix, after, limit }: PageQuery): Promise<{ items: Rule[]; next?: string }> {
    const start = searchForm(prefix);
    const last = Buffer.from(after ?? '', 'base64url').toString();
    const wanted = (rules: Rule[]) =>
      rules.map((rule) => ({ rule, key: sortKey(rule) })).filter(({ key }) => key > last && key.startsWith(start));

    const index = this.#manifest[list];
    const stored: ReturnType<typeof wanted> = [];
    let chunk = Math.max(chunkOf(index, last), chunkOf(index, start));
    const mayHoldMore = () => index.keys[chunk]?.startsWith(start) ?? false;
    do {
      for (const item of wanted(await this.#unedited(list, chunk++))) stored.push(item);
    } while (mayHoldMore() && (stored.length <= limit || stored[limit - 1].key === stored[stored.length - 1].key));

    const added = [...this.delta[list].values()].flatMap(({ rule, isPresent }) => (isPresent ? [rule] : []));
    const all = stored.concat(wanted(added)).sort((a, b) => compare(a.key, b.key));
    let end = Math.min(limit, all.length);
    while (end < all.length && all[end].key === all[end - 1].key) end++;
    const items = all.slice(0, end).map(({ rule }) => rule);
    return end < all.length ? { items, next: Buffer.from(all[end - 1].key).toString('base64url') } : { items };
  }

  async #unedited(list: ListName, chunk: number): Promise<Rule[]> {
    const { from, keys } = this.#manifest[list];
    if (chunk >= keys.length) return [];
    const [, items]: Chunk = JSON.parse(await this.#blobs.part(this.#snapshot, from + chunk));
    return items.map(fromStored).filter((rule) => !this.delta[list].has(ruleKey(rule)));
  }
}
