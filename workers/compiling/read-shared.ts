/**
 * Reads a file into shared memory. Most of the time is spent in the kernel, which allocates new pages, so two threads
 * read a large file together.
 */
import { once } from 'node:events';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { threadScript } from '../thread-script.ts';

export interface SharedRead {
  file: number;
  memory: SharedArrayBuffer;
  /** Its one element counts the pieces that the threads have taken. */
  taken: Int32Array;
}

/** Threads that fill the same 2 MiB of memory wait for one another in the kernel. */
const PIECE_BYTES = 2 * 2 ** 20;
const BUFFER_BYTES = 128 * 1024;
/** A smaller file is read before a thread would have started. */
const TWO_THREADS_FROM_BYTES = 32 * 2 ** 20;

/** Reads pieces until none is left. */
export function readPieces({ file, memory, taken }: SharedRead): void {
  const bytes = Buffer.from(memory);
  // On some virtual machines, a page that the kernel wrote first causes a second page fault when the program reads it.
  // Copying through a small buffer is cheaper.
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const take = () => Atomics.add(taken, 0, 1) * PIECE_BYTES;
  for (let start = take(); start < bytes.length; start = take()) {
    const end = Math.min(start + PIECE_BYTES, bytes.length);
    for (let at = start; at < end; ) {
      const count = readSync(file, buffer, 0, Math.min(end - at, BUFFER_BYTES), at);
      if (count === 0) throw new Error('the file shrank while it was read');
      at += buffer.copy(bytes, at, 0, count);
    }
  }
}

/** Reads a whole file. It blocks for most of that time, so it must run on a worker thread. */
export async function readShared(path: string): Promise<Buffer> {
  const file = openSync(path, 'r');
  try {
    const memory = new SharedArrayBuffer(fstatSync(file).size);
    const read = { file, memory, taken: new Int32Array(new SharedArrayBuffer(4)) };
    const helper =
      memory.byteLength >= TWO_THREADS_FROM_BYTES &&
      once(new Worker(threadScript('compiling/read-shared-thread.js'), { workerData: read }), 'message');
    try {
      readPieces(read);
    } finally {
      await helper;
    }
    return Buffer.from(memory);
  } finally {
    closeSync(file);
  }
}
