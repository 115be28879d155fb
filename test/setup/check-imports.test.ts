import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { temporaryFolder } from '../harness/gateway.ts';

function check(files: Record<string, string>) {
  const root = temporaryFolder();
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), source);
  }
  const { status, stdout } = spawnSync(process.execPath, [packageFile('scripts/check-imports.js'), root]);
  return { status, lines: `${stdout}`.trim().split('\n') };
}

test('imports that point down, sideways or to packages pass', () => {
  const files = {
    'gateway/a.ts': "import '../workers/b.ts'; import '../shared/c.ts'; import 'ws';",
    'workers/b.ts': "import '../shared/c.ts';",
    'shared/c.ts': "import './gateway/d.ts';",
  };
  expect(check(files)).toEqual({ status: 0, lines: ['Imports point gateway -> workers -> shared in 3 files.'] });
});

test('every kind of import that points up is named', () => {
  const source = [
    "import { a } from '../../gateway/a.ts';",
    "import type { B } from '../../workers/b.ts';",
    "export * from '../../workers/b.ts';",
    "await import('../../gateway/a.ts');",
    "new Worker(packageFile('dist/workers/b.js'));",
    "import '../../test/harness.ts';",
  ].join('\n');
  expect(check({ 'workers/b.ts': "import '../gateway/a.ts';", 'shared/deep/c.ts': source })).toEqual({
    status: 1,
    lines: [
      'workers/b.ts:1: workers may not import from gateway',
      ...['gateway', 'workers', 'workers', 'gateway', 'workers', 'test'].map(
        (folder, at) => `shared/deep/c.ts:${at + 1}: shared may not import from ${folder}`,
      ),
    ],
  });
});

test('folders that import each other are named, however long the cycle', () => {
  const files = {
    'gateway/a/one.ts': "import '../b/two.ts';",
    'gateway/b/two.ts': "import './deep/three.ts';",
    'gateway/b/deep/three.ts': "import '../two.ts';\nimport type { C } from '../../c.ts';",
    'gateway/c.ts': "import './a/other.ts';",
    'gateway/a/other.ts': '',
  };
  const places = 'gateway/a/one.ts:1, gateway/b/deep/three.ts:2, gateway/c.ts:1';
  const { status, lines } = check(files);
  expect(status).toBe(1);
  expect(lines).toHaveLength(1);
  for (const place of places.split(', ')) expect(lines[0]).toContain(place);
  expect(lines[0]).toContain('gateway/a -> gateway/b');
});

test('a shared file that one side alone uses is named, unless the library uses it', () => {
  const files = {
    'gateway/a.ts':
      "import '../workers/b.ts'; import '../shared/both.ts'; import '../shared/mine.ts'; import '../shared/public.ts';",
    'workers/b.ts': "import '../shared/both.ts'; import '../shared/theirs.ts';",
    'shared/both.ts': "import './behind-both.ts';",
    'shared/behind-both.ts': '',
    'shared/mine.ts': '',
    'shared/theirs.ts': '',
    'shared/index.ts': "export * from './public.ts';",
    'shared/public.ts': '',
  };
  expect(check(files)).toEqual({
    status: 1,
    lines: [
      'shared/mine.ts: only gateway uses this file, so move it there',
      'shared/theirs.ts: only workers uses this file, so move it there',
    ],
  });
});
