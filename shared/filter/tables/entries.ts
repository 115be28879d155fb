import { HushgateError } from '../../errors.ts';
import { IntList, sharedMemory } from '../automaton/int-list.ts';
import { ENTRY_MASK } from '../automaton/layout.ts';

/**
 * These are the roles that an entry can have. A rule is one entry that holds its `ruleKey`, followed by one entry for
 * each alias or word of a pair. A model's weights follow it in the role of an alias. A profile is
 * an entry that holds JSON.
 */
export const Role = { term: 0, alias: 1, pair: 2, first: 3, second: 4, pattern: 5, allow: 6, profile: 7 } as const;
const FOLLOWERS = new Set<number>([Role.alias, Role.first, Role.second]);

// From its high bits to its low bits, an entry's tag holds its profile's entry, the WIDE flag and its role.
const ROLE_MASK = 7;
/** The text takes two bytes a unit (UTF-16), not one (Latin-1). */
const WIDE = 8;
const PROFILE_SHIFT = 4;

/** Stores the texts of all rules as written, in two arrays, so that millions of rules need no strings or objects. */
export interface Entries {
  /** This holds the texts of the entries, one after another. */
  texts: Uint8Array;
  /** This holds two numbers for each entry: the start of its text, and its tag. One last number ends the last text. */
  entries: Int32Array;
}

export function textOf({ texts, entries }: Entries, entry: number): string {
  const width = entries[2 * entry + 1] & WIDE ? 2 : 1;
  let text = '';
  for (let at = entries[2 * entry]; at + width <= entries[2 * entry + 2]; at += width) {
    text += String.fromCharCode(width === 2 ? texts[at] | (texts[at + 1] << 8) : texts[at]);
  }
  return text;
}

/** Returns the weights that follow a model's entry, without copying them. */
export function weightsOf({ texts, entries }: Entries, model: number): Int8Array {
  const { buffer, byteOffset, length } = texts.subarray(entries[2 * model + 2], entries[2 * model + 4]);
  return new Int8Array(buffer, byteOffset, length);
}

export function roleOf({ entries }: Entries, entry: number): number {
  return entries[2 * entry + 1] & ROLE_MASK;
}

export function profileEntryOf({ entries }: Entries, entry: number): number {
  return entries[2 * entry + 1] >>> PROFILE_SHIFT;
}

/** Returns the entry that holds the key of the rule to which `entry` belongs. */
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
    const texts = new Uint8Array(sharedMemory(this.#length));
    texts.set(this.#texts.subarray(0, this.#length));
    return { texts, entries: this.#entries.toShared() };
  }
}
