import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Log } from '../../shared/log.ts';
import { threadScript } from '../thread-script.ts';
import type { ShipReply, ShipRequest, ShipResult, ThreadData } from './messages.ts';

const TIMEOUT_MS = 30_000;

/** Starts the shipping thread and sends it requests. The thread keeps no state, so one that dies or hangs is replaced. */
export class ShippingThread {
  readonly #data: ThreadData;
  readonly #log: Log;
  #worker: Worker | undefined;

  constructor(data: ThreadData, log: Log) {
    this.#data = data;
    this.#log = log;
    this.#worker = this.#spawn();
  }

  /** Only one request may be under way at a time. */
  async ship(request: ShipRequest): Promise<ShipResult> {
    const reply = await this.#send(request);
    if ('fault' in reply) throw new Error(reply.fault);
    return reply;
  }

  async stop(): Promise<void> {
    await this.#worker?.terminate();
  }

  async #send(request: ShipRequest): Promise<ShipReply> {
    this.#worker ??= this.#spawn();
    const worker = this.#worker;
    const waiting = new AbortController();
    const giveUp = () => waiting.abort();
    const timer = setTimeout(giveUp, TIMEOUT_MS).unref();
    try {
      worker.once('exit', giveUp);
      worker.postMessage(request);
      return (await once(worker, 'message', { signal: waiting.signal }))[0];
    } catch (error) {
      await worker.terminate();
      throw error;
    } finally {
      clearTimeout(timer);
      worker.off('exit', giveUp);
    }
  }

  #spawn(): Worker {
    const worker = new Worker(threadScript('shipping/thread.js'), { workerData: this.#data });
    worker.on('error', (error) => this.#log.error({ cause: error.message }, "The shipper's thread failed"));
    return worker.on('exit', () => {
      if (this.#worker === worker) this.#worker = undefined;
    });
  }
}
