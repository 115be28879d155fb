import { availableParallelism, cpus, totalmem, type } from 'node:os';

export interface BenchOptions {
  /** A short pass that only shows that a suite works. Its figures mean nothing. */
  quick: boolean;
  /** Files of messages, and a file of terms, in place of the generated ones. */
  corpus?: string[];
  terms?: string;
  /** The parts of a suite to run, if not all. */
  only?: string[];
  /** Of the soak, in milliseconds. */
  duration?: number;
}

/** The median of some rounds, with the lowest and the highest. */
export interface Spread {
  median: number;
  low: number;
  high: number;
}

/**
 * Measures every contender once a round, and gives each one's figures by round. The order turns by one place each
 * round, so that neither a drifting machine nor the garbage of a neighbour falls on one contender alone.
 */
export async function interleave<Name extends string>(
  contenders: Record<Name, () => number | Promise<number>>,
  { rounds, warmUps = 1 }: { rounds: number; warmUps?: number },
): Promise<Record<Name, number[]>> {
  const names = Object.keys(contenders) as Name[];
  const figures = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<Name, number[]>;
  for (let round = 0; round < warmUps + rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      const figure = await contenders[name]();
      if (round >= warmUps) figures[name].push(figure);
    }
  }
  return figures;
}

/** Repeats `work`, which returns how many things it did, for at least `ms`. Gives things a second. */
export function perSecond(work: () => number, ms: number): number {
  const start = performance.now();
  for (let done = work(); ; done += work()) {
    const elapsed = performance.now() - start;
    if (elapsed >= ms) return (1000 * done) / elapsed;
  }
}

/** Runs `work` once, after clearing away earlier garbage. */
export async function timed<Value>(work: () => Value | Promise<Value>): Promise<{ value: Value; ms: number }> {
  globalThis.gc?.();
  const start = performance.now();
  const value = await work();
  return { value, ms: performance.now() - start };
}

/** The value that `share` (0 to 1) of the values do not exceed, interpolated between neighbours. */
export function percentile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = share * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return below + (rank % 1) * (sorted[Math.ceil(rank)] - below);
}

export function spreadOf(values: readonly number[]): Spread {
  return { median: percentile(values, 0.5), low: Math.min(...values), high: Math.max(...values) };
}

/** Divides round by round, so that whatever slowed both in one round cancels out. */
export function ratioOf(ours: readonly number[], theirs: readonly number[]): Spread {
  return spreadOf(ours.map((figure, round) => figure / theirs[round]));
}

const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

export function formatNumber(value: number): string {
  return threeDigits.format(value);
}

/** `2.71x (2.6 to 2.9)` */
export function formatSpread({ median, low, high }: Spread, unit = ''): string {
  return `${formatNumber(median)}${unit}${low === high ? '' : ` (${formatNumber(low)} to ${formatNumber(high)})`}`;
}

/** Prints a Markdown table, whose first row is its header, ready to paste into the docs. */
export function printTable(title: string, [header, ...rows]: readonly (readonly string[])[]): void {
  const widths = header.map((cell, column) => Math.max(3, cell.length, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`\n## ${title}\n\n${[header, rule, ...rows].map(line).join('\n')}`);
}

export function hardware(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory}, ${type()}, Node ${process.versions.node}`;
}
