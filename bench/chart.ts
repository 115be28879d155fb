// Small SVG charts for the docs. They carry their own white ground, so they read on a dark page too.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '../shared/package-file.ts';
import { formatNumber, type Spread } from './measure.ts';

export interface LineChart {
  title: string;
  xLabel: string;
  yLabel: string;
  series: { name: string; points: [x: number, y: number][] }[];
}

export interface BarChart {
  title: string;
  unit: string;
  /** `ours` bars stand out from the rivals' grey ones. */
  bars: { name: string; value: Spread; ours?: boolean }[];
}

const WIDTH = 820;
/** Okabe and Ito's palette, which colour-blind readers can tell apart, and two darker tones. */
const COLOURS = [
  '#0072b2',
  '#56b4e9',
  '#d55e00',
  '#009e73',
  '#e69f00',
  '#cc79a7',
  '#000',
  '#888',
  '#7b3294',
  '#8c510a',
];
const compact = new Intl.NumberFormat('en', { notation: 'compact' });

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? Number(value.toFixed(1)) : value}"`,
  );
  return `<${name}${written.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

function label(x: number, y: number, text: string, anchor = 'start', more = {}): string {
  return element('text', { x, y, 'text-anchor': anchor, ...more }, escaped(text));
}

function line(x1: number, y1: number, x2: number, y2: number, stroke: string, width = 1): string {
  return element('line', { x1, y1, x2, y2, stroke, 'stroke-width': width });
}

function page(title: string, height: number, parts: string[]): string {
  const content = [
    element('title', {}, escaped(title)),
    element('rect', { width: WIDTH, height, fill: '#fff' }),
    label(16, 26, title, 'start', { 'font-size': 15, 'font-weight': 'bold' }),
    ...parts,
  ];
  const frame = { xmlns: 'http://www.w3.org/2000/svg', width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}` };
  return `${element('svg', { ...frame, 'font-family': 'sans-serif', 'font-size': 12 }, `\n${content.join('\n')}\n`)}\n`;
}

/** Maps the range of some positive values onto pixels, by their logarithms. */
function logScale(values: number[], from: number, to: number): (value: number) => number {
  const least = Math.log(Math.min(...values));
  const span = Math.log(Math.max(...values)) - least || 1;
  return (value) => from + ((Math.log(value) - least) / span) * (to - from);
}

function powersOfTenAround(values: number[]): number[] {
  const first = Math.floor(Math.log10(Math.min(...values)));
  const last = Math.ceil(Math.log10(Math.max(...values)));
  return Array.from({ length: last - first + 1 }, (_, step) => 10 ** (first + step));
}

/** Both axes are logarithmic, so equal ratios look equal. */
export function lineChart({ title, xLabel, yLabel, series }: LineChart): string {
  const [left, right, top, bottom] = [70, WIDTH - 240, 48, 400];
  const all = series.flatMap(({ points }) => points);
  const xTicks = [...new Set(all.map(([x]) => x))];
  const yTicks = powersOfTenAround(all.map(([, y]) => y));
  const toX = logScale(xTicks, left, right);
  const toY = logScale(yTicks, bottom, top);
  const drawn = series.flatMap(({ name, points }, index) => {
    const colour = COLOURS[index % COLOURS.length];
    const path = points.map(([x, y]) => `${toX(x).toFixed(1)},${toY(y).toFixed(1)}`).join(' ');
    const row = top + 8 + 20 * index;
    return [
      element('polyline', { points: path, fill: 'none', stroke: colour, 'stroke-width': 2 }),
      ...points.map(([x, y]) => element('circle', { cx: toX(x), cy: toY(y), r: 3, fill: colour })),
      line(right + 20, row, right + 40, row, colour, 3),
      label(right + 46, row + 4, name),
    ];
  });
  return page(title, bottom + 52, [
    ...yTicks.map((y) => line(left, toY(y), right, toY(y), '#ddd')),
    ...yTicks.map((y) => label(left - 8, toY(y) + 4, compact.format(y), 'end')),
    ...xTicks.map((x) => label(toX(x), bottom + 18, compact.format(x), 'middle')),
    label((left + right) / 2, bottom + 40, xLabel, 'middle'),
    label(0, 0, yLabel, 'middle', { transform: `translate(20 ${(top + bottom) / 2}) rotate(-90)` }),
    ...drawn,
  ]);
}

/** Bars from zero to each median, with a whisker from the lowest round to the highest. */
export function barChart({ title, unit, bars }: BarChart): string {
  const [left, right, top, rowHeight] = [240, WIDTH - 170, 48, 26];
  const most = Math.max(...bars.map(({ value }) => value.high)) || 1;
  const toX = (value: number) => left + (value / most) * (right - left);
  const drawn = bars.flatMap(({ name, value: { median, low, high }, ours }, index) => {
    const y = top + rowHeight * index;
    return [
      label(left - 8, y + 13, name, 'end'),
      element('rect', { x: left, y, width: toX(median) - left, height: 18, fill: ours ? COLOURS[0] : '#aaa' }),
      line(toX(low), y + 9, toX(high), y + 9, '#000'),
      label(toX(high) + 6, y + 13, `${formatNumber(median)} ${unit}`),
    ];
  });
  return page(title, top + rowHeight * bars.length + 10, drawn);
}

/** Writes docs/charts/NAME.svg. */
export function writeChart(name: string, svg: string): void {
  const path = join(dirname(packageFile('package.json')), 'docs', 'charts', `${name}.svg`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, svg);
  console.log(`\nWrote docs/charts/${name}.svg`);
}
