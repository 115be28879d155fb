// Each built-in dictionary keeps its own examples in its chat/ folder, so a new language needs no change here.
import { describe, expect, test } from 'vitest';
import { readBuiltinSubfolder } from '../../shared/builtin-files.ts';
import { builtinNames, ordinaryChat } from '../../shared/dictionary/builtin.ts';
import { parseMessages } from '../../shared/dictionary/builtin-format.ts';
import { builtinDictionaries, createFilter } from '../../shared/index.ts';

const filter = createFilter(builtinDictionaries());
const everyDictionary = createFilter(builtinDictionaries(builtinNames()));

/** Describes each message that a dictionary hits, so that a failure names the term to mend. */
const falseAlarmsIn = (messages) =>
  messages.flatMap((text) => everyDictionary.check(text).hits.map((hit) => `${text} (${hit.dictionary}: ${hit.term})`));

describe.each(builtinNames())('the examples of %s', (name) => {
  const examples = (file) => parseMessages(readBuiltinSubfolder(name, 'chat').get(file));

  test('that must be caught are masked by that dictionary alone', () => {
    const { check } = createFilter(builtinDictionaries([name]));
    expect(examples('caught').length).toBeGreaterThan(10);
    expect(examples('caught').filter((text) => check(text).action !== 'mask')).toEqual([]);
  });

  test('that must be spared pass with every dictionary on', () => {
    expect(examples('spared').length).toBeGreaterThan(10);
    expect(falseAlarmsIn(examples('spared'))).toEqual([]);
  });
});

test.each(builtinNames().filter((name) => name !== 'spam'))('ordinary chat in %s passes every dictionary', (name) => {
  expect(ordinaryChat(name).length).toBeGreaterThanOrEqual(140);
  expect(falseAlarmsIn(ordinaryChat(name))).toEqual([]);
});

test.each([
  ['what a fucking joke', 'what a ******* joke', 'profanity', 2],
  ['Moby Dick, you idiot', 'Moby Dick, you *****', 'insult', 1],
  ['nice tits', 'nice ****', 'sexual', 2],
  ['ok faggots', 'ok *******', 'slur', 3],
  ['just kys', 'just ***', 'threat', 3],
  ['你这个笨蛋啊', '你这个**啊', 'insult', 1],
])('%s becomes %s, as %s of severity %i', (typed, shown, category, severity) => {
  const { text, hits } = filter.check(typed);
  expect(text).toBe(shown);
  for (const hit of hits) expect(hit).toMatchObject({ category, severity });
});
