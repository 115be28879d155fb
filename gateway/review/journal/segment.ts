import { randomBytes } from 'node:crypto';
import { closeSync, fdatasync, ftruncateSync, mkdirSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** A name holds the time at which the file was made, a random part that makes it unique, and the format's version. */
export const SEGMENT_NAME = /^(\d{13})-[0-9a-f]{16}\.v1\.log$/;

/** One file of the journal. Only the process that made it appends to it, so no line follows an incomplete one. */
export class Segment {
  readonly name: string;
  readonly createdAt: number;
  readonly #path: string;
  #fd: number | undefined;
  #unsynced = false;
  #syncing: Promise<unknown> = Promise.resolve();
  /** The number of bytes that were appended successfully. */
  size = 0;
  /** The number of bytes that Redis is known to have. It goes down if Redis loses some. */
  shipped = 0;
  /** When `shipped` last changed. */
  shippedAt = Date.now();
  /** About when the first record that is not shipped was written. */
  waitingSince: number;

  constructor(folder: string, name: string) {
    this.name = name;
    this.createdAt = this.waitingSince = Number.parseInt(name, 10);
    this.#path = join(folder, name);
  }

  static create(folder: string): Segment {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const segment = new Segment(folder, `${Date.now()}-${randomBytes(8).toString('hex')}.v1.log`);
    segment.#fd = openSync(segment.#path, 'wx+', 0o600);
    return segment;
  }

  static find(folder: string, name: string): Segment {
    const segment = new Segment(folder, name);
    segment.size = statSync(segment.#path).size;
    return segment;
  }

  /** The shipping thread reads through this descriptor, so even a file that somebody has deleted is shipped. */
  get fd(): number {
    this.#fd ??= openSync(this.#path, 'r');
    return this.#fd;
  }

  get isShipped(): boolean {
    return this.shipped >= this.size;
  }

  /** Appends all of the bytes, or throws and appends none. */
  append(bytes: Buffer): void {
    try {
      for (let done = 0; done < bytes.length; )
        done += writeSync(this.fd, bytes, done, bytes.length - done, this.size + done);
    } catch (error) {
      ftruncateSync(this.fd, this.size);
      throw error;
    }
    if (this.isShipped) this.waitingSince = Date.now();
    this.size += bytes.length;
    this.#unsynced = true;
  }

  /** Returns false if there was nothing to write. */
  async sync(): Promise<boolean> {
    if (!this.#unsynced) return false;
    this.#unsynced = false;
    const syncing = promisify(fdatasync)(this.fd);
    this.#syncing = syncing.catch(() => {});
    await syncing;
    return true;
  }

  delete(): void {
    rmSync(this.#path, { force: true });
    this.#unsynced = false;
    this.close();
  }

  /** The descriptor stays open until a running sync is done, because the system reuses the number of a closed one. */
  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) void this.#syncing.then(() => closeSync(fd)).catch(() => {});
  }
}
