import { type Automaton, BASE, ENTRY_MASK, FAIL, OUTPUT, STATE_CELLS } from '../../shared/filter/automaton/layout.ts';
import { firstState } from '../../shared/filter/automaton/transitions.ts';
import { RULE_ACTIONS } from '../../shared/filter/result.ts';
import { profileEntryOf, Role, roleOf, textOf } from '../../shared/filter/tables/entries.ts';
import type { Profile } from '../../shared/filter/tables/profile.ts';
import { AUTOMATON_NAMES, type Tables } from '../../shared/filter/tables/tables.ts';

function faultOfDirectory({ buckets, cells }: Automaton, directory: number): string | undefined {
  const bits = buckets[directory];
  const last = directory + 2 + (2 << bits);
  if (!(bits >= 0 && bits <= 21 && last < buckets.length)) return 'a directory lies outside its table';
  for (let at = directory + 2; at <= last; at += 2) {
    if (buckets[at] >>> 0 > cells.length || buckets[at] % STATE_CELLS !== 0) return 'a bucket lies outside the states';
  }
  return undefined;
}

function faultOfStates(automaton: Automaton): string | undefined {
  const { alphabet, cells, outputs, depths } = automaton;
  const lastBase = cells.length - STATE_CELLS * (alphabet.length / 2 + 1);
  const { length } = cells;
  const outputCount = outputs.length;
  for (let state = 0; state < length; state += STATE_CELLS) {
    const base = cells[state + BASE];
    const fail = cells[state + FAIL];
    const output = cells[state + OUTPUT];
    if (base < 0) {
      const fault = faultOfDirectory(automaton, ~base);
      if (fault) return fault;
    } else if (base > lastBase || (base & 3) !== 0) return 'a base lies outside the states';
    if (fail >>> 0 >= length || (fail & 3) !== 0) return 'a fail link lies outside the states';
    if (fail !== 0 && depths[fail >> 2] >= depths[state >> 2]) return 'a fail link does not lead towards the root';
    if (output >>> 0 >= outputCount || (output & 1) !== 0) return 'an output lies outside its table';
  }
  return undefined;
}

function faultOfAutomaton(automaton: Automaton, entryCount: number): string | undefined {
  const { alphabet, cells, outputs, depths } = automaton;
  const sizesFit =
    alphabet.length % 2 === 0 && outputs.length % 2 === 0 && cells.length === STATE_CELLS * depths.length;
  if (!sizesFit || cells.length === 0) return "an automaton's arrays do not fit together";
  if (cells[BASE] !== firstState(0) || cells[FAIL] !== 0 || cells[OUTPUT] !== 0) return 'a root is malformed';
  for (let at = 1; at < alphabet.length; at += 2) {
    if (alphabet[at] < 1 || alphabet[at] > alphabet.length / 2) return 'a symbol lies outside its alphabet';
  }
  for (let at = 2; at < outputs.length; at += 2) {
    if ((outputs[at] & ENTRY_MASK) >= entryCount) return 'an output names no entry';
    if (outputs[at + 1] >>> 0 >= at || (outputs[at + 1] & 1) !== 0) return 'a list of outputs does not end';
  }
  return faultOfStates(automaton);
}

function isProfile(json: string, dictionaryCount: number): boolean {
  try {
    const { dictionary, action, replacement = '' } = JSON.parse(json) as Profile;
    const known = Number.isInteger(dictionary) && dictionary >= 0 && dictionary < dictionaryCount;
    return known && RULE_ACTIONS.includes(action) && typeof replacement === 'string';
  } catch {
    return false;
  }
}

function faultOfEntries(tables: Tables, dictionaryCount: number): string | undefined {
  const { entries, texts } = tables;
  if (entries.length % 2 !== 1 || entries[0] !== 0 || entries.at(-1) !== texts.length) return 'the texts are cut short';
  for (let at = 0; at + 1 < entries.length; at += 2) {
    if (entries[at] > entries[at + 2]) return "an entry's text ends before it starts";
  }
  for (let entry = 0; entry < entries.length >> 1; entry++) {
    if (roleOf(tables, entry) === Role.profile) {
      if (!isProfile(textOf(tables, entry), dictionaryCount)) return 'a profile is malformed';
    } else {
      const profile = profileEntryOf(tables, entry);
      if (profile >= entry || roleOf(tables, profile) !== Role.profile) return 'an entry has no profile';
    }
  }
  return undefined;
}

/**
 * Returns the reason why a scan of these tables might read outside them or never end, or undefined if they are safe.
 */
export function faultOfTables(tables: Tables, dictionaryCount: number): string | undefined {
  let fault = faultOfEntries(tables, dictionaryCount);
  const entryCount = tables.entries.length >> 1;
  if (tables.patterns.some((entry) => entry >>> 0 >= entryCount || roleOf(tables, entry) !== Role.pattern)) {
    fault ??= 'a pattern names no entry';
  }
  for (const name of AUTOMATON_NAMES) fault ??= faultOfAutomaton(tables[name], entryCount);
  return fault;
}
