import type { FastifyRequest } from 'fastify';
import { HushgateError } from '../../shared/errors.ts';
import type { Upload } from '../../workers/compiling/upload.ts';

export type Body = Pick<Upload, 'pages' | 'contentType'>;

const PAGE_BYTES = 256 * 1024;
/** The uploads that a gateway holds at once may total this many times the limit for one upload. */
const HELD_UPLOADS = 2;

/** Receives large request bodies page by page, because joining 256 MiB into one buffer would stall the event loop. */
export class Uploads {
  readonly #maxBytes: number;
  #heldBytes = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Reads the body, and counts it as held until `use` is done with it. */
  async take<Result>(request: FastifyRequest, use: (body: Body) => Promise<Result>): Promise<Result> {
    const { raw, headers } = request;
    const pages: Upload['pages'] = [];
    let bytes = 0;
    try {
      if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
        throw new HushgateError('bad_request', 'send the file as it is, with no Content-Encoding');
      }
      this.#admit(Number(headers['content-length'] ?? 0), 0);
      for await (const chunk of raw.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
        this.#admit(bytes + chunk.length, chunk.length);
        this.#heldBytes += chunk.length;
        for (let at = 0; at < chunk.length; ) {
          if (bytes % PAGE_BYTES === 0) pages.push(new Uint8Array(PAGE_BYTES));
          const copied = chunk.copy(pages[pages.length - 1], bytes % PAGE_BYTES, at);
          at += copied;
          bytes += copied;
        }
      }
      if (bytes % PAGE_BYTES > 0) pages[pages.length - 1] = pages[pages.length - 1].subarray(0, bytes % PAGE_BYTES);
      return await use({ pages, contentType: headers['content-type'] });
    } catch (error) {
      if (raw.complete) throw error;
      if (!(error instanceof HushgateError)) throw new HushgateError('bad_request', 'the upload was cut short');
      throw error;
    } finally {
      this.#heldBytes -= bytes;
    }
  }

  #admit(size: number, more: number): void {
    if (size > this.#maxBytes) {
      throw new HushgateError(
        'too_large',
        `the upload is over the limit of ${this.#maxBytes} bytes (HUSHGATE_MAX_DICTIONARY_BYTES)`,
      );
    }
    if (this.#heldBytes + more > HELD_UPLOADS * this.#maxBytes) {
      throw new HushgateError('unavailable', 'the gateway is busy with other uploads; try again');
    }
  }
}
