import { setTimeout as sleep } from 'node:timers/promises';
import type { Status } from '../../../shared/dictionary/api.ts';
import type { Api } from '../api.ts';
import { bytes, counted } from '../terminal.ts';

const BAR_WIDTH = 24;
const PIECE_BYTES = 256 * 1024;
const POLL_MS = 250;

/**
 * Shows a push's progress on standard error. A terminal gets a bar that is redrawn, and a log gets one line for each
 * step.
 */
export class PushProgress {
  readonly #api: Api;
  readonly #start = performance.now();
  #step = '';
  #done = false;

  constructor(api: Api) {
    this.#api = api;
  }

  /**
   * Yields the file as a request body. The connection asks for a piece only when it can send it, which measures the
   * upload.
   */
  async *send(file: Uint8Array): AsyncGenerator<Uint8Array> {
    const before = await this.#status();
    for (let at = 0; at < file.length; at += PIECE_BYTES) {
      this.#draw('Uploading', at / file.length / 3, `${bytes(at)} of ${bytes(file.length)}`);
      yield file.subarray(at, at + PIECE_BYTES);
    }
    void this.#watch(before?.revision ?? 0);
  }

  finish(): void {
    this.#done = true;
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }

  async #watch(before: number): Promise<void> {
    this.#draw('Checking and storing', 1 / 3);
    while (!this.#done) {
      await sleep(POLL_MS, undefined, { ref: false });
      const { revision, gateways = [] } = (await this.#status()) ?? {};
      const live = gateways.filter(({ state }) => state === 'current').length;
      if ((revision ?? 0) <= before) this.#draw(this.#step, 1 / 3);
      else
        this.#draw(
          'Compiling',
          (2 + live / gateways.length) / 3,
          `live on ${live} of ${counted(gateways.length, 'gateway')}`,
        );
    }
  }

  /** Errors are ignored here, because the push itself reports what is wrong. */
  #status(): Promise<Status | undefined> {
    return this.#api.json<Status>('GET', '/v1/status').catch(() => undefined);
  }

  #draw(step: string, share: number, detail = ''): void {
    if (this.#done) return;
    const bar = `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}]`;
    const seconds = Math.floor((performance.now() - this.#start) / 1000);
    const line = `${bar} ${seconds}s ${step}${detail && `: ${detail}`}`;
    if (process.stderr.isTTY) process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    else if (step !== this.#step) console.error(line);
    this.#step = step;
  }
}
