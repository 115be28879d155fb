import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '../../shared/package-file.ts';

export const ROOT = dirname(packageFile('package.json'));

/** The text of every Markdown page, by its path from the package's root. */
export const PAGES = new Map(
  ['.', 'docs', 'examples']
    .flatMap((folder) => readdirSync(join(ROOT, folder)).map((name) => join(folder, name)))
    .filter((page) => page.endsWith('.md'))
    .map((page) => [page, readFileSync(join(ROOT, page), 'utf8')]),
);

/** The Chinese version of `NAME.md` is `NAME.zh-CN.md`, in the same folder. */
export const isChinese = (page: string) => page.endsWith('.zh-CN.md');
