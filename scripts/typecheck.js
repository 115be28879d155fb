// Checks the types of the source, and of each part that has a tsconfig.json of its own.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import './install.js';
import { root, tsc } from './run.js';

await import('./generate/index.js');
for (const project of ['.', 'gateway/console', 'bench']) {
  if (existsSync(join(root, project, 'tsconfig.json'))) tsc('--noEmit', '--project', project);
}
