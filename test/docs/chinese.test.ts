import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { isChinese, PAGES } from './pages.ts';

const TRANSLATED = ['README.md', 'docs/moderating.md', 'docs/word-lists.md'];

const chineseOf = (page: string) => page.replace(/\.md$/, '.zh-CN.md');

/** The marks of a page's headings and code blocks, in order. */
const outlineOf = (page: string) => PAGES.get(page).match(/^(#+ |```\w+)/gm);

/** The settings and flags that a page names. */
const optionsOf = (page: string) => new Set(PAGES.get(page).match(/HUSHGATE_\w+|--[a-z][a-z-]+/g));

test('these pages have a Chinese version', () => {
  expect(new Set([...PAGES.keys()].filter(isChinese))).toEqual(new Set(TRANSLATED.map(chineseOf)));
});

describe.each(TRANSLATED.map((page) => [page, chineseOf(page)]))('%s and %s', (english, chinese) => {
  test('link to each other', () => {
    expect(PAGES.get(english)).toContain(`](${basename(chinese)})`);
    expect(PAGES.get(chinese)).toContain(`](${basename(english)})`);
  });

  test('have the same outline and name the same options', () => {
    expect(outlineOf(chinese)).toEqual(outlineOf(english));
    expect(optionsOf(chinese)).toEqual(optionsOf(english));
  });
});

test('the two READMEs give the same figures', () => {
  const figuresOf = (page: string) => new Set(PAGES.get(page).match(/\d+[.,]\d+|\d+%/g));
  expect(figuresOf('README.zh-CN.md')).toEqual(figuresOf('README.md'));
});
