import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { amend, compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { createFilter } from '../../shared/index.ts';
import { deserialize, serialize } from '../../workers/compiling/serialize.ts';
import { learnModel } from '../../workers/learning/learn-model.ts';
import { openCleanTest } from '../../workers/matching/clearly-clean.ts';
import { LABELLED, learnedRule, ORDINARY, REWORDED, SPAM } from './messages.ts';

const rule = learnedRule();
const filterOf = (changes = {}, settings = {}) =>
  createFilter([{ name: 'ads', rules: [{ model: rule.model, ...changes }], ...settings }]);
const learn = (messages, falseAlarms = 0.005) => learnModel(messages, { falseAlarms });

test('a hit is a flag by default, shows the score, and marks what weighed most', () => {
  const text = '😀 hey, ＣＨＥＡＰ c\u200boins with instant delivery, bonus on every order at coinbarn';
  const result = filterOf().check(text);
  expect(result).toMatchObject({ action: 'flag', text });
  expect(result.hits[0]).toMatchObject({ term: 'learned-spam', dictionary: 'ads' });
  expect(result.hits[0].score).toBeGreaterThanOrEqual(rule.model.threshold);
  const marked = result.hits.map(({ start, end }) => text.slice(start, end)).join(' ');
  expect(marked).toMatch(/c\u200boins|delivery|coinbarn/);
  expect(marked).not.toContain('hey');
});

test.each(['', '   ', '\u200b', 'gg', 'shall we go to the castle after a break?'])('%j has no hit', (text) =>
  expect(filterOf().check(text).hits).toEqual([]),
);

test('it takes any action, keeps to its rooms, and leaves names alone', () => {
  const filter = filterOf({ action: 'mask' }, { rooms: ['trade'] });
  expect(filter.check(REWORDED, { room: 'trade' }).text).toContain('*****');
  expect(filter.check(REWORDED, { room: 'lobby' }).action).toBe('allow');
  expect(filterOf().check(REWORDED, { kind: 'name' }).action).toBe('allow');
});

test('markup does not hide a message, and no part is reported twice', () => {
  const { hits } = filterOf().check(`[b]${SPAM[0]}[/b] <i>${SPAM[9]}</i>`);
  expect(hits.length).toBeGreaterThan(0);
  expect(hits.length).toBeLessThanOrEqual(3);
});

test('Chinese is learned, and signs between its characters change nothing', () => {
  const offers = ['低价出售金币', '专业代练上分', '金币大量现货', '充值五折优惠'];
  const spam = offers.flatMap((offer) => ['加我微信', '联系客服', '私聊下单'].map((contact) => offer + contact));
  const { rule } = learn([...spam.map((text) => ({ text, bad: true })), ...LABELLED.filter(({ bad }) => !bad)]);
  const filter = createFilter([{ name: 'ads', rules: [rule] }]);
  const [plain, padded] = ['出售金币加微信下单', '出.售 金-币，加微★信下单'].map(
    (text) => filter.check(text).hits[0].score,
  );
  expect(padded).toBe(plain);
  expect(filter.check('大家好').action).toBe('allow');
});

test('it is stored with the tables, and an edit adds or removes it', () => {
  const compiled = deserialize(serialize(compile([{ name: 'ads', rules: [rule, 'darn'] }])));
  expect(openFilter(compiled).check(REWORDED)).toEqual(filterOf({ category: 'spam' }).check(REWORDED));
  expect([REWORDED, ORDINARY[0]].map(openCleanTest(compiled))).toEqual([false, true]);
  const removed = amend(compiled, [{ dictionary: 'ads', remove: [rule] }]);
  expect(openFilter(removed).check(REWORDED).action).toBe('allow');
  const added = amend(removed, [{ dictionary: 'ads', add: [{ ...rule, action: 'hold' }] }]);
  expect(openFilter(added).check(REWORDED).action).toBe('hold');
});

test.each([
  [{ weights: rule.model.weights.slice(0, 400) }, 'weights: must hold 262144 weights, not 300; the model is damaged'],
  [{ weights: `#${rule.model.weights}` }, 'weights: must be base64; the model is damaged'],
  [{ weights: `////${rule.model.weights.slice(4)}` }, 'weights: do not match their checksum; the model is damaged'],
  [{ threshold: 0 }, 'threshold: must be a number above 0, and at most 1'],
  [{ bias: null }, 'bias: must be a number'],
  [{ version: 2 }, 'version: must be 1'],
])('damage %# is refused with its dictionary and cause', (damage, cause) => {
  expect(() => filterOf({ model: { ...rule.model, ...damage } })).toThrow(`dictionary "ads", rule 1: model.${cause}`);
});

test('the same messages give the same model, in any order and with any copies', () => {
  expect(learn([...LABELLED, ...LABELLED.slice(10, 40)].reverse()).rule).toEqual(rule);
});

test('a model of version 1 gives the scores that it always gave', () => {
  const dictionary = JSON.parse(gunzipSync(readFileSync('test/fixtures/v2/filter/model.json.gz')).toString());
  const filter = createFilter([dictionary]);
  const scores = [REWORDED, 'best coins 2024 大家好！shop 🪙 order order at coinbarn'].map(
    (text) => filter.check(text).hits[0].score,
  );
  expect(scores).toMatchInlineSnapshot(`
    [
      0.9872,
      0.9845,
    ]
  `);
});

test('the figures come from messages that the model had not seen', () => {
  // These labels have nothing to do with the texts, so only a model that saw a message could know its label.
  const messages = ORDINARY.map((text) => ({ text, bad: createHash('sha1').update(text).digest()[0] < 64 }));
  const { recall, falseAlarms, warnings } = learn(messages, 0.05);
  expect(recall).toBeLessThan(0.25);
  expect(falseAlarms).toBeGreaterThan(0.02);
  expect(falseAlarms).toBeLessThanOrEqual(0.05);
  expect(warnings).toEqual([expect.stringContaining('catches few')]);
});

test.each([
  [[], '0 bad and 0'],
  [LABELLED.filter(({ bad }) => bad), '24 bad and 0'],
  [LABELLED.slice(20), '4 bad and 240'],
  [LABELLED.map((each) => ({ ...each, dismissed: !each.bad })), '24 bad and 0'],
])('too few messages %# are refused with the numbers needed', (messages, found) => {
  expect(() => learn(messages)).toThrow(`10 different bad messages and 50 different ordinary ones; there are ${found}`);
});

test('a rate that the messages cannot support, and a text with both labels, each get a warning', () => {
  expect(learn([...LABELLED.slice(0, 123), { text: ORDINARY[0], bad: true }], 0.001).warnings).toEqual([
    '99 ordinary messages support a false-alarm rate of 1%; a rate of 0.1% needs 999',
    '1 of the texts had both labels, and got the more frequent one',
  ]);
});
