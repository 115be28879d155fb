import { closeSync, existsSync, mkdtempSync, openSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// A socket's path may have 103 bytes on macOS and 107 on Linux. This limit leaves room for the socket's own name.
const MAX_FOLDER_BYTES = 80;

/**
 * Returns another path to `folder`, which must be absolute. The new path is short enough for a Unix socket and needs no
 * escaping in a URL. It is valid until `close` is called.
 */
export function openSocketFolder(folder: string): { path: string; close(): void } {
  if (folder.length <= MAX_FOLDER_BYTES && /^[\w./-]+$/.test(folder)) return { path: folder, close() {} };

  // A path in /proc is preferred, because it leaves no file behind and cannot be removed by a cleaner of temporary
  // files.
  if (existsSync(`/proc/${process.pid}/fd`)) {
    const descriptor = openSync(folder, 'r');
    return { path: `/proc/${process.pid}/fd/${descriptor}`, close: () => closeSync(descriptor) };
  }
  const holder = mkdtempSync(join(tmpdir(), 'hushgate-'));
  symlinkSync(folder, join(holder, 'to'));
  return { path: join(holder, 'to'), close: () => rmSync(holder, { recursive: true, force: true }) };
}
