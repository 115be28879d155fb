import { expect, test } from 'vitest';
import { isChinese, PAGES } from './pages.ts';

const MAX_WORDS = 23_000;

test('the English manual stays short', () => {
  const english = [...PAGES].filter(([page]) => !isChinese(page)).map(([, text]) => text);
  // Words are counted as `wc -w` counts them, so examples and the bars of tables count too.
  const words = english.join('\n').match(/\S+/g).length;
  expect(words).toBeLessThan(MAX_WORDS);
});
