import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { isChinese, PAGES, ROOT } from './pages.ts';

const FENCED = /^ *```[\s\S]*?^ *```$/gm;
const LINK = /\]\((?!\w+:)([^)\s]+)\)/g;

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(text = '') {
  const headings = [...text.replace(FENCED, '').matchAll(/^#+ (.+)$/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
}

function brokenLinks(page: string, text: string) {
  const prose = text.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  const links = [...prose.matchAll(LINK)].map(([, link]) => link);
  return links.filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return anchor ? !anchorsOf(PAGES.get(target)).includes(anchor) : !existsSync(join(ROOT, target));
  });
}

test.each([...PAGES])('the links of %s lead somewhere', (page, text) => {
  expect(brokenLinks(page, text)).toEqual([]);
});

test('a missing file or heading is noticed', () => {
  const text = '[a](absent.md) [b](install.md#absent) [c](install.md#the-data-folder) [d](#absent) [e](#layout)';
  expect(brokenLinks('docs/architecture.md', text)).toEqual(['absent.md', 'install.md#absent', '#absent']);
});

const foldersIn = (parent: string) =>
  readdirSync(join(ROOT, parent), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

test('the map of the source names every folder, and no other', () => {
  const folders = ['gateway', 'workers', 'shared'].flatMap((top) => foldersIn(top).map((name) => `${top}/${name}`));
  const named = PAGES.get('docs/architecture.md').match(/(?<=`)(gateway|workers|shared)\/[\w-]+(?=`)/g);
  expect(new Set(named)).toEqual(new Set(folders));
});

test('the map names every folder of gateway/review', () => {
  const [, list] = PAGES.get('docs/architecture.md').split('In `gateway/review`:');
  expect(new Set(list.match(/(?<=`)[\w-]+(?=`)/g))).toEqual(new Set(foldersIn('gateway/review')));
});

test('the README links to every page of the manual', () => {
  const pages = [...PAGES.keys()].filter((page) => page.startsWith('docs/') && !isChinese(page));
  expect(pages.filter((page) => !PAGES.get('README.md').includes(`](${page})`))).toEqual([]);
});
