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
