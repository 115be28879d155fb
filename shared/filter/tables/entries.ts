import { HushgateError } from '../../errors.ts';
import { IntList } from '../automaton/int-list.ts';
import { ENTRY_MASK } from '../automaton/layout.ts';

/**
 * What an entry is. A rule is one entry that holds its `ruleKey`, followed by one for each alias or word of a pair.
 * Profiles are entries too, which hold JSON.
 */
export const Role = { term: 0, alias: 1, pair: 2, first: 3, second: 4, pattern: 5, allow: 6, profile: 7 } as const;
const FOLLOWERS = new Set<number>([Role.alias, Role.first, Role.second]);

// An entry's tag is | its profile's entry | WIDE | its role |.
const ROLE_MASK = 7;
/** The text takes two bytes a unit (UTF-16), not one (Latin-1). */
const WIDE = 8;
const PROFILE_SHIFT = 4;

/** Everything that the rules say, as written, without a string or an object for each. */
export interface Entries {
  /** The entries' texts, end to end. */
  texts: Uint8Array;
  /** In pairs: where an entry's text starts, and its tag. A last start closes the list. */
  entries: Int32Array;
}

export function textOf({ texts, entries }: Entries, entry: number): string {
  const start = entries[2 * entry];
  const bytes = Buffer.from(texts.buffer, texts.byteOffset + start, entries[2 * entry + 2] - start);
  return bytes.toString(entries[2 * entry + 1] & WIDE ? 'utf16le' : 'latin1');
}

export function roleOf({ entries }: Entries, entry: number): number {
  return entries[2 * entry + 1] & ROLE_MASK;
}

export function profileEntryOf({ entries }: Entries, entry: number): number {
  return entries[2 * entry + 1] >>> PROFILE_SHIFT;
}

/** The entry that holds the key of the rule to which `entry` belongs. */
export function ruleEntryOf(tables: Entries, entry: number): number {
  let rule = entry;
  while (rule > 0 && FOLLOWERS.has(roleOf(tables, rule))) rule--;
  return rule;
}

function isWide(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0xff) return true;
  return false;
}

export class EntryWriter {
  #texts = new Uint8Array(1024);
  #length = 0;
  readonly #entries = new IntList();

  /** Returns the new entry's number. */
  add(text: string, role: number, profileEntry: number): number {
    const entry = this.#entries.length >> 1;
    if (entry > ENTRY_MASK) {
      throw new HushgateError('too_large', `the dictionaries hold over ${ENTRY_MASK} terms, aliases and phrases`);
    }
    const wide = isWide(text);
    this.#entries.push(this.#length);
    this.#entries.push((profileEntry << PROFILE_SHIFT) | (wide ? WIDE : 0) | role);
    if (this.#length + 2 * text.length > this.#texts.length) {
      const larger = new Uint8Array(2 * (this.#length + 2 * text.length));
      larger.set(this.#texts);
      this.#texts = larger;
    }
    for (let at = 0; at < text.length; at++) {
      this.#texts[this.#length++] = text.charCodeAt(at);
      if (wide) this.#texts[this.#length++] = text.charCodeAt(at) >> 8;
    }
    return entry;
  }

  finish(): Entries {
    this.#entries.push(this.#length);
    const texts = new Uint8Array(new SharedArrayBuffer(this.#length));
    texts.set(this.#texts.subarray(0, this.#length));
    return { texts, entries: this.#entries.toShared() };
  }
}
