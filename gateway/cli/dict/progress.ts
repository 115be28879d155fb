import { setTimeout as sleep } from 'node:timers/promises';
import type { Status } from '../../../shared/dictionary/api.ts';
import type { Api } from '../api.ts';
import { ProgressBar } from '../progress-bar.ts';
import { bytes, counted } from '../terminal.ts';

const PIECE_BYTES = 256 * 1024;
const POLL_MS = 250;

/** Shows a push's progress, from the upload until the gateways run it. */
export class PushProgress {
  readonly #api: Api;
  readonly #bar = new ProgressBar();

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
      this.#bar.draw('Uploading', at / file.length / 3, `${bytes(at)} of ${bytes(file.length)}`);
      yield file.subarray(at, at + PIECE_BYTES);
    }
    void this.#watch(before?.revision ?? 0);
  }

  finish(): void {
    this.#bar.finish();
  }

  async #watch(before: number): Promise<void> {
    this.#bar.draw('Checking and storing', 1 / 3);
    while (!this.#bar.done) {
      await sleep(POLL_MS, undefined, { ref: false });
      const { revision, gateways = [] } = (await this.#status()) ?? {};
      const live = gateways.filter(({ state }) => state === 'current').length;
      if ((revision ?? 0) <= before) this.#bar.draw('Checking and storing', 1 / 3);
      else
        this.#bar.draw(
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
}
