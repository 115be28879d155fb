import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { PAGES } from '../docs/pages.ts';
import { startGateway } from '../harness/gateway.ts';

const read = (name) => readFileSync(packageFile(`docs/${name}`), 'utf8');
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1).join(' '));

let gateway;
let metrics;
beforeAll(async () => {
  gateway = await startGateway({});
  metrics = (await gateway.call('GET', '/metrics')).body;
});
afterAll(() => gateway?.stop());

test('every series that an alert rule names exists', () => {
  const expressions = matches(read('alerts.yml'), /^ +expr: (.+)$/gm);
  expect(expressions).toHaveLength(matches(read('alerts.yml'), /- alert: (.+)/g).length);
  for (const expression of expressions) {
    // Prometheus itself adds `job`, and the series `up`.
    const bare = expression.replace(/\{job="hushgate"\}|\b(by|on) \(job\)|group_left|\[\w+\]/g, '');
    const series = matches(bare, /\b([a-z_]\w*\b(?:\{.*?\})?)(?!\s*\()/g);
    expect(series, expression).not.toEqual([]);
    for (const name of series.filter((each) => each !== 'up'))
      expect(metrics.includes(`\n${name} `) || metrics.includes(`\n${name}{`), name).toBe(true);
  }
});

test("the manual lists the gateway's metrics, and no others", () => {
  expect(matches(read('monitoring.md'), /^\| `(hushgate_\w+)` +\| (\w+)/gm).sort()).toEqual(
    matches(metrics, /^# TYPE (hushgate_\w+) (\w+)$/gm).sort(),
  );
});

test('every setting that the manual names exists', () => {
  const settings = matches(read('configuration.md'), /^\| `(HUSHGATE_\w+)`/gm);
  // These two tell the commands where a gateway is. They are not settings of the gateway.
  settings.push('HUSHGATE_URL', 'HUSHGATE_TOKEN');
  const named = matches([...PAGES.values(), read('alerts.yml')].join('\n'), /(HUSHGATE_\w+)/g);
  expect(named.filter((name) => !settings.includes(name))).toEqual([]);
});
