import { readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { HushgateError, messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { encodeRecords, type JournalRecord } from '../../../shared/queue/journal-format.ts';
import type { RunRound } from '../../background/loops.ts';
import { SEGMENT_NAME, Segment } from './segment.ts';

export interface JournalOptions {
  folder: string;
  maxBytes: number;
  /** How long a shipped segment is kept, to be shipped again if Redis loses it. */
  replayMs: number;
  log: Log;
  /** Runs each periodic sync, so that syncs which keep failing are reported. */
  runSync?: RunRound;
}

const SYNC_EVERY_MS = 1000;
const MAX_SEGMENT_BYTES = 8 * 2 ** 20;

/**
 * Keeps cases on disk until Redis has them. `append` returns once the operating system has the bytes, so they survive
 * a crash of the process. They survive a power cut after the next sync, which runs every second, off the event loop.
 */
export class Journal {
  readonly #options: JournalOptions;
  readonly #timer = setInterval(() => this.#syncOnTimer(), SYNC_EVERY_MS).unref();
  /** The files of the journal, oldest first. */
  #segments: Segment[];
  readonly #deleted: Segment[] = [];
  #current: Segment | undefined;
  #bytesOnDisk = 0;
  #folderUnsynced = false;
  #syncing: Promise<void> | undefined;
  #refusing = false;
  /** The error of the last sync that had something to write, if it failed. */
  #syncFault: unknown;

  constructor(options: JournalOptions) {
    this.#options = options;
    this.#segments = findSegments(options);
    for (const { size } of this.#segments) this.#bytesOnDisk += size;
  }

  get segments(): readonly Segment[] {
    return this.#segments;
  }

  /** Measures the part of the journal that Redis does not have yet. */
  status(): { bytes: number; oldestAgeMs: number } {
    const waiting = this.#segments.filter((segment) => !segment.isShipped);
    return {
      bytes: waiting.reduce((sum, { size, shipped }) => sum + size - shipped, 0),
      oldestAgeMs: waiting.reduce((oldest, { waitingSince }) => Math.max(oldest, Date.now() - waitingSince), 0),
    };
  }

  /** Takes all of the records, or throws `unavailable` and takes none. */
  append(records: readonly JournalRecord[]): void {
    const { maxBytes, log } = this.#options;
    const bytes = encodeRecords(records);
    const fits = () => this.#bytesOnDisk + bytes.length <= maxBytes;
    if (!fits()) this.#deleteShipped(() => !fits());
    if (!fits()) this.#refuse(`the journal is at its limit of ${maxBytes} bytes (HUSHGATE_MAX_JOURNAL_BYTES)`);
    try {
      this.#write(bytes);
    } catch (error) {
      // The next append starts a new file. Deleting the segments that are shipped already may make room for it.
      if (this.#current?.size) this.#current = undefined;
      this.#deleteShipped(() => true);
      this.#refuse(`the journal cannot be written (${(error as NodeJS.ErrnoException).code})`);
    }
    if (this.#refusing) log.info('The journal takes hits again');
    this.#refusing = false;
  }

  /**
   * Deletes the segments that have been in Redis for the replay time. Call it only just after Redis has confirmed their
   * positions. It returns every segment that was deleted since the last call.
   */
  trim(): Segment[] {
    const { replayMs } = this.#options;
    const now = Date.now();
    // When cases are rare, one file would otherwise stay open for ever, and keep the oldest texts in it.
    if (this.#current?.isShipped && now - this.#current.createdAt > replayMs / 2) this.#current = undefined;
    this.#deleteShipped(({ shippedAt }) => now - shippedAt > replayMs);
    return this.#deleted.splice(0);
  }

  sync(): Promise<void> {
    this.#syncing ??= this.#syncFiles()
      .catch((error) => {
        this.#syncFault = error;
        this.#options.log.error({ cause: messageOf(error) }, 'The journal could not be synced to disk');
        this.#current = undefined;
      })
      .finally(() => {
        this.#syncing = undefined;
      });
    return this.#syncing;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#syncing;
    await this.sync();
    this.#current = undefined;
    for (const segment of this.#segments) segment.close();
  }

  async #syncOnTimer(): Promise<void> {
    await this.sync();
    await this.#options.runSync?.(() => (this.#syncFault ? Promise.reject(this.#syncFault) : Promise.resolve()));
  }

  #write(bytes: Buffer): void {
    const { folder, maxBytes } = this.#options;
    if (!this.#current || this.#current.size >= Math.min(MAX_SEGMENT_BYTES, maxBytes / 8)) {
      this.#current = Segment.create(folder);
      this.#segments.push(this.#current);
      this.#folderUnsynced = true;
    }
    this.#current.append(bytes);
    this.#bytesOnDisk += bytes.length;
  }

  #refuse(reason: string): never {
    if (!this.#refusing) this.#options.log.error({ cause: reason }, 'Refusing messages with hits');
    this.#refusing = true;
    throw new HushgateError('unavailable', `${reason}; try again later`);
  }

  #deleteShipped(mayGo: (segment: Segment) => boolean): void {
    this.#segments = this.#segments.filter(
      (segment) => !(segment.isShipped && mayGo(segment) && this.#delete(segment)),
    );
  }

  #delete(segment: Segment): boolean {
    try {
      segment.delete();
    } catch {
      // The folder is read-only. The file still counts towards the limit, and is tried again.
      return false;
    }
    if (segment === this.#current) this.#current = undefined;
    if (segment.size > 0) this.#deleted.push(segment);
    this.#bytesOnDisk -= segment.size;
    return true;
  }

  async #syncFiles(): Promise<void> {
    const synced = await Promise.all(this.#segments.map((segment) => segment.sync()));
    if (synced.includes(true)) this.#syncFault = undefined;
    // A new file's name is durable once its folder is synced. Windows cannot open a folder, and has no need to.
    if (!this.#folderUnsynced || process.platform === 'win32') return;
    this.#folderUnsynced = false;
    const folder = await open(this.#options.folder);
    await folder.sync().finally(() => folder.close());
  }
}

function findSegments({ folder, log }: JournalOptions): Segment[] {
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw new HushgateError('unavailable', `cannot read the journal in ${folder}: ${messageOf(error)}`);
  }
  const foreign = names.filter((name) => !SEGMENT_NAME.test(name));
  if (foreign.length > 0) log.warn({ folder, files: foreign }, 'Leaving journal files that this release cannot read');
  return names.filter((name) => SEGMENT_NAME.test(name)).map((name) => Segment.find(folder, name));
}
