/** Builds the released commit from git history, so that tests can run it beside the current code. */
import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { packageFile } from '../../shared/package-file.ts';

export const RELEASED_COMMIT = '749b81f';

const root = packageFile('package.json').replace(/package\.json$/, '');
const run = (command: string, args: string[], cwd: string) => promisify(execFile)(command, args, { cwd });

/** A shallow clone or an unpacked archive does not have the commit. */
export const hasHistory =
  spawnSync('git', ['cat-file', '-e', `${RELEASED_COMMIT}^{commit}`], { cwd: root }).status === 0;

/** Builds the release with its own locked dependencies. The build is kept for later runs. */
export async function buildRelease() {
  const folder = join(root, 'node_modules/.cache/hushgate-releases', RELEASED_COMMIT);
  if (!existsSync(folder)) {
    await mkdir(dirname(folder), { recursive: true });
    const scratch = await mkdtemp(`${folder}-`);
    await run('git', ['archive', '--output', join(scratch, 'source.tar'), RELEASED_COMMIT], root);
    await run('tar', ['-xf', 'source.tar'], scratch);
    // The release's build script installs its dependencies first.
    await run(process.execPath, ['scripts/build.js'], scratch);
    await rename(scratch, folder).catch(async (error) => {
      // Another test file may have finished the same build first.
      if (!existsSync(folder)) throw error;
      await rm(scratch, { recursive: true });
    });
  }
  const load = (path: string) => import(pathToFileURL(join(folder, 'dist', path)).href);
  return {
    /** The path of its command. */
    main: join(folder, 'dist/gateway/cli/main.js'),
    library: await load('shared/index.js'),
    client: await load('shared/client/index.js'),
  };
}
