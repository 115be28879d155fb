/**
 * Encodes a dictionary as a blob: a manifest, then its rules and allow phrases in sorted chunks. Sorting lets an edit
 * or a search read one chunk out of thousands. Each item also records its position, so the original order can be
 * restored.
 */
import { createHash } from 'node:crypto';
import { type Dictionary, type Rule, ruleKey } from '../../filter/schema.ts';
import { fromStored, storedKey, toStored } from './stored-rule.ts';

export const LISTS = ['rules', 'allow'] as const;
export type ListName = (typeof LISTS)[number];

const CHUNK_ITEMS = 1000;
const CHUNK_CHARACTERS = 20_000;

export interface ListIndex {
  /** The part that holds its first chunk. */
  from: number;
  /** The first sort key of each chunk. The items of one key share a chunk. */
  keys: string[];
  length: number;
}

export interface Manifest extends Record<ListName, ListIndex> {
  /** The dictionary with its two lists emptied. */
  shell: Dictionary;
}

export type Chunk = [positions: number[], items: Rule[]];

/** Returns the form of a term that a search by prefix compares. */
export const searchForm = (term: string): string => (term[0] === '*' ? term.slice(1) : term).toLowerCase();

/**
 * Returns a short key for sorting. Two rules have the same one exactly when their `ruleKey` is equal. Rules without a
 * term sort first.
 */
export function sortKey(rule: Rule): string {
  const key = storedKey(ruleKey(rule));
  if (key[0] === '\0') return `\0${key[1]}${createHash('sha256').update(key).digest('hex').slice(0, 32)}`;
  const form = searchForm(key);
  return form === key ? key : `${form}\0${key}`;
}

export const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

function writeList(items: readonly Rule[], parts: string[]): ListIndex {
  const index: ListIndex = { from: parts.length, keys: [], length: items.length };
  const keys = items.map(sortKey);
  const order = keys.map((_, position) => position).sort((a, b) => compare(keys[a], keys[b]));
  for (let start = 0, end = 0; start < order.length; start = end) {
    for (let characters = 0; end < order.length; end++) {
      const isFull = end - start >= CHUNK_ITEMS || characters >= CHUNK_CHARACTERS;
      if (isFull && keys[order[end]] !== keys[order[end - 1]]) break;
      const item = items[order[end]];
      characters += (typeof item === 'string' ? item : JSON.stringify(item)).length;
    }
    const positions = order.slice(start, end);
    index.keys.push(keys[positions[0]]);
    parts.push(JSON.stringify([positions, positions.map((position) => toStored(items[position]))] satisfies Chunk));
  }
  return index;
}

export function encodeSnapshot(dictionary: Dictionary): string[] {
  const parts = [''];
  const manifest: Manifest = {
    shell: { ...dictionary, rules: [], allow: dictionary.allow && [] },
    rules: writeList(dictionary.rules, parts),
    allow: writeList(dictionary.allow ?? [], parts),
  };
  parts[0] = JSON.stringify(manifest);
  return parts;
}

function readList({ from, keys, length }: ListIndex, parts: readonly string[]): Rule[] {
  const list = new Array<Rule>(length).fill('');
  for (const part of parts.slice(from, from + keys.length)) {
    const [positions, items]: Chunk = JSON.parse(part);
    for (let at = 0; at < items.length; at++) list[positions[at]] = fromStored(items[at]);
  }
  return list;
}

export function decodeSnapshot(parts: readonly string[]): Dictionary {
  const { shell, rules, allow }: Manifest = JSON.parse(parts[0]);
  const dictionary = { ...shell, rules: readList(rules, parts) };
  if (shell.allow) dictionary.allow = readList(allow, parts) as string[];
  return dictionary;
}

/** Returns the chunk that holds a sort key, or that would hold it. */
export function chunkOf({ keys }: ListIndex, key: string): number {
  let low = 0;
  for (let high = keys.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (keys[middle] <= key) low = middle;
    else high = middle - 1;
  }
  return low;
}
