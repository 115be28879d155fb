import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import Plot from 'uplot';
import { useFormat } from '../language/format.ts';
import { DAY, HOUR, MINUTE } from '../language/units.ts';
import type { Point } from './series.ts';

const HEIGHT = 160;
const TIME_STEPS_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880];
const FONT = '11px system-ui, sans-serif';

interface ChartProps {
  title: string;
  figure: string;
  caption: string;
  times: number[];
  /** `color` is a custom property of the stylesheet, such as `--accent`. */
  series: { label: string; color: string; points: Point[] }[];
  /** Writes a value for the axis and the legend. */
  write(value: number): string;
  /** Lists the intervals that the axis may use. By default they are 1, 2 and 5 times a power of ten. */
  steps?: number[];
}

/** A canvas cannot read CSS custom properties, so an element is used to resolve them for the current theme. */
function colorOf(element: HTMLElement, property: string, opacity = 1): string {
  element.style.outlineColor = `color-mix(in srgb, var(${property}) ${100 * opacity}%, transparent)`;
  return getComputedStyle(element).outlineColor;
}

export function Chart({ title, figure, caption, times, series, write, steps }: ChartProps) {
  const format = useFormat();
  const frame = useRef<HTMLDivElement>(null);
  const plot = useRef<Plot | undefined>(undefined);
  const [cursor, setCursor] = useState<number>();
  const span = times[times.length - 1] - times[0];
  const data: Plot.AlignedData = [times, ...series.map(({ points }) => points)];

  useLayoutEffect(() => {
    const element = frame.current as HTMLDivElement;
    const paint = (property: string, opacity?: number) => () => colorOf(element, property, opacity);
    const axis = { stroke: paint('--muted'), font: FONT, ticks: { show: false } };
    const chart = new Plot(
      {
        width: element.clientWidth,
        height: HEIGHT,
        ms: 1,
        padding: [8, 16, 0, 0],
        legend: { show: false },
        cursor: { y: false, drag: { x: false }, points: { size: 7 } },
        scales: { y: { range: (_chart, _min, max) => [0, max > 0 ? max * 1.1 : (steps?.[0] ?? 1)] } },
        axes: [
          {
            ...axis,
            size: 26,
            space: 72,
            incrs: TIME_STEPS_MINUTES.filter((minutes) => span <= 2 * DAY || minutes * MINUTE >= DAY).map(
              (minutes) => minutes * MINUTE,
            ),
            grid: { show: false },
            values: (_chart, ticks) => ticks.map((tick) => (span > 2 * DAY ? format.day(tick) : format.minute(tick))),
          },
          {
            ...axis,
            size: 64,
            ...(steps && { incrs: steps }),
            grid: { stroke: paint('--line'), width: 1 },
            values: (_chart, ticks) => ticks.map((tick) => (tick === 0 ? '0' : write(tick))),
          },
        ],
        series: [
          {},
          ...series.map(({ color }) => ({
            stroke: paint(color),
            fill: paint(color, 0.1),
            width: 1.5,
            // A point with no neighbour draws no line, so it gets a dot.
            points: { size: 4, fill: paint(color), show: false, filter: lonePoints },
          })),
        ],
        hooks: { setCursor: [({ cursor: { idx } }) => setCursor(idx ?? undefined)] },
      },
      data,
      element,
    );
    plot.current = chart;

    const resizes = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    resizes.observe(element);
    const themes = new MutationObserver(() => chart.redraw());
    themes.observe(document.documentElement, { attributeFilter: ['data-theme'] });
    return () => {
      resizes.disconnect();
      themes.disconnect();
      chart.destroy();
    };
  }, [format]);
  useLayoutEffect(() => plot.current?.setData(data), [times]);

  const at = cursor ?? times.length - 1;
  return (
    <section class="card padded chart" aria-label={title}>
      <h2>{title}</h2>
      <p class="figure">
        <b>{figure}</b> <span class="muted">{caption}</span>
      </p>
      <div ref={frame} aria-hidden="true" />
      <ul class="row legend">
        {series.map(({ label, color, points }) => (
          <li key={label}>
            <i style={{ background: `var(${color})` }} /> <b>{points[at] == null ? '–' : write(points[at])}</b> {label}
          </li>
        ))}
        <li>{span > 2 * HOUR ? format.date(times[at]) : format.clock(times[at])}</li>
      </ul>
    </section>
  );
}

function lonePoints({ data }: Plot, seriesIndex: number): number[] {
  const points = [...data[seriesIndex]];
  return points.flatMap((point, at) => (point != null && points[at - 1] == null && points[at + 1] == null ? [at] : []));
}
