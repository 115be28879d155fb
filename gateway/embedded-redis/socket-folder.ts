import { closeSync, existsSync, mkdtempSync, openSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// A socket's path holds 103 bytes on macOS and 107 on Linux; this leaves room for the socket's own name.
const MAX_FOLDER_BYTES = 80;

/**
 * A name for `folder` (an absolute path) under which its Unix sockets can be reached: short enough for the kernel,
 * and plain enough to stand in a URL. It is valid until `close`.
 */
export function openSocketFolder(folder: string): { path: string; close(): void } {
  if (folder.length <= MAX_FOLDER_BYTES && /^[\w./-]+$/.test(folder)) return { path: folder, close() {} };

  // Preferred, since it leaves nothing behind and no cleaner of temporary files can take it away.
  if (existsSync(`/proc/${process.pid}/fd`)) {
    const descriptor = openSync(folder, 'r');
    return { path: `/proc/${process.pid}/fd/${descriptor}`, close: () => closeSync(descriptor) };
  }
  const holder = mkdtempSync(join(tmpdir(), 'hushgate-'));
  symlinkSync(folder, join(holder, 'to'));
  return { path: join(holder, 'to'), close: () => rmSync(holder, { recursive: true, force: true }) };
}
