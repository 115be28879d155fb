import { pathToFileURL } from 'node:url';
import { packageFile } from '../shared/package-file.ts';

/**
 * Returns what `new Worker` needs to run a compiled file of the `workers` folder. Threads inherit Node's options, and
 * under `--input-type` Node refuses to start from a file. In such a process, the thread starts from a line that imports it.
 */
export function threadScript(path: string): string | URL {
  const file = packageFile(`dist/workers/${path}`);
  if (!process.execArgv.some((option) => option.startsWith('--input-type'))) return file;
  return new URL(`data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(pathToFileURL(file))}`)}`);
}
