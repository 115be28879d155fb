import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtinDictionaries, createFilter } from '../../shared/index.ts';

const filter = createFilter(builtinDictionaries());
const messagesOf = (file) =>
  readFileSync(new URL(file, import.meta.url), 'utf8')
    .split('\n')
    .filter((line) => line !== '' && !line.startsWith('#'));

test.each(messagesOf('innocent.txt'))('leaves alone: %s', (text) => {
  expect(filter.check(text)).toEqual({ action: 'allow', text, hits: [] });
});

test.each(messagesOf('caught.txt'))('masks: %s', (text) => {
  expect(filter.check(text).action).toBe('mask');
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
