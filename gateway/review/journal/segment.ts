import { randomBytes } from 'node:crypto';
import { closeSync, fdatasync, ftruncateSync, mkdirSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** When it was made, what sets it apart from every other gateway's segments, and the format's version. */
export const SEGMENT_NAME = /^(\d{13})-[0-9a-f]{16}\.v1\.log$/;

/** One file of the journal. Only the process that made it appends to it, so nothing is ever written behind a torn tail. */
export class Segment {
  readonly name: string;
  readonly createdAt: number;
  readonly #path: string;
  #fd: number | undefined;
  #unsynced = false;
  #syncing: Promise<unknown> = Promise.resolve();
  /** Bytes whose append succeeded. */
  size = 0;
  /** Bytes that Redis has, as far as is known. It falls again if Redis loses them. */
  shipped = 0;
  /** When `shipped` last changed. */
  shippedAt = Date.now();
  /** About when the first record that is not shipped was written. */
  waitingSince: number;

  private constructor(folder: string, name: string) {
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

  /** The shipper's thread reads through it, so even a file that was deleted behind our back is shipped. */
  get fd(): number {
    this.#fd ??= openSync(this.#path, 'r');
    return this.#fd;
  }

  get isShipped(): boolean {
    return this.shipped >= this.size;
  }

  /** All of the bytes, or none. */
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

  async sync(): Promise<void> {
    if (!this.#unsynced) return;
    this.#unsynced = false;
    const syncing = promisify(fdatasync)(this.fd);
    this.#syncing = syncing.catch(() => {});
    await syncing;
  }

  delete(): void {
    rmSync(this.#path, { force: true });
    this.#unsynced = false;
    this.close();
  }

  /** A sync under way keeps its descriptor until it is done, since a closed one's number is given out again. */
  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) void this.#syncing.then(() => closeSync(fd)).catch(() => {});
  }
}
