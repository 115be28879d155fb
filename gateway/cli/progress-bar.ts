const BAR_WIDTH = 24;

/** Shows progress on standard error. A terminal gets a bar that is redrawn, and a log gets one line for each step. */
export class ProgressBar {
  readonly #start = performance.now();
  #step = '';
  #done = false;

  get done(): boolean {
    return this.#done;
  }

  /** `share` is the part of the whole work that is done, from 0 to 1. */
  draw(step: string, share: number, detail = ''): void {
    if (this.#done) return;
    const bar = `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-')}]`;
    const seconds = Math.floor((performance.now() - this.#start) / 1000);
    const line = `${bar} ${seconds}s ${step}${detail && `: ${detail}`}`;
    if (process.stderr.isTTY) process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    else if (step !== this.#step) console.error(line);
    this.#step = step;
  }

  finish(): void {
    this.#done = true;
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
