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

test.each([
  ['colour code', 'you §cidiot', true],
  ['markup: a tag name is not a letter', '<s>hit</s> missed', false],
  ['leet false alarm: short codes side by side', 'push t1 t2 then mid', false],
  ['leet false alarm: chess moves', '1. f4 g5', false],
  ['leet false alarm: a model or room number', 'my Galaxy A55 lags', false],
  ['leet false alarm: an article before a number', 'it ended in a 5-5 tie', false],
  ['a longer word spelled out is not a phrase', 'that was f u n', false],
  ['digits stuck to a word', 'idiot123', true],
  ['leet false alarm: a query string', 'https://example.com/watch?id=1107', false],
  ['leet false alarm: short mentions', '@f @g come here', false],
  ['an English term in a Vietnamese word', 'tôi bị cảm cúm rồi', false],
  ['an allow phrase that needs no edge hides a compound', 'you are shitoutofluck', true],
  ['a vowel replaced by another', 'f0ck off', true],
  ['a letter replaced by any symbol', 'what a c#nt', true],
  ['two letters blanked out', 'f--k this', true],
  ['a phrase without its apostrophe', 'youre trash', true],
  ['a threat in real life', 'i will find where you live and hurt your kids', true],
  ['game talk is no threat', 'i will kill you at mid next time', false],
  ['a homophone of a built-in term', '你这个脑蚕', true],
  ['a character and a letter for its sound', '你是啥b', true],
])('%s: whether %s is a hit is %s', (_kind, text, isHit) => {
  expect(filter.check(text).hits.length > 0).toBe(isHit);
});

test.each([
  ['xXbigdick69Xx', true],
  ['Hitler_Fan88', true],
  ['classicassassin99', false],
  ['AdolfHitler', true],
  ['nazi_1488', true],
  ['JohnHancock', false],
  ['Ashkenazi_Chef', false],
  ['Matsushita', false],
  ['Nazir92', false],
  ['Fukuoka_Hawks', false],
  ['pakistan99', false],
  ['AmongUsFan', false],
])('whether the name %s is a hit is %s', (name, isHit) => {
  expect(filter.check(name, { kind: 'name' }).hits.length > 0).toBe(isHit);
});
