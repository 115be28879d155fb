// Installs, builds, and then becomes vitest. `--full` adds the `*.full.test.ts` files; other arguments go to vitest.
import { pathToFileURL } from 'node:url';
import './build.js';
import { binOf, root } from './run.js';

const args = process.argv.slice(2).flatMap((arg) => (arg === '--full' ? ['--mode', 'full'] : [arg]));
process.chdir(root);
process.argv = [process.execPath, binOf('vitest'), 'run', ...args];
await import(pathToFileURL(binOf('vitest')).href);
