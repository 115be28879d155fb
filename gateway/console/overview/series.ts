import type { Sample, Stats } from '../../monitoring/stats.ts';

export type Point = number | null;

/** Places the samples at even intervals that end at the last one. There is a gap wherever no gateway reported. */
export function onGrid({ stepMs, samples }: Stats, minutes: number) {
  const byTime = new Map(samples.map((sample) => [sample.at, sample]));
  const end = samples.at(-1)?.at ?? 0;
  const steps = Math.round((minutes * 60_000) / stepMs);
  const times = Array.from({ length: steps + 1 }, (_, index) => end - (steps - index) * stepMs);
  return {
    times,
    of: (read: (sample: Sample) => Point): Point[] =>
      times.map((time) => {
        const sample = byTime.get(time);
        return sample ? read(sample) : null;
      }),
  };
}
