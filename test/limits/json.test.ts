import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RefusedFrame, readFrame } from '../../gateway/connections/read-frame.ts';
import { readEvent } from '../../gateway/connections/socket-io-packets.ts';
import { parseInTurns } from '../../gateway/json/parse-in-turns.ts';
import { UNLIMITED } from '../../gateway/json/scanner.ts';
import { loadConfig } from '../../shared/settings/config.ts';

const config = loadConfig({}, {});
const limits = { piece: UNLIMITED, entries: Infinity, values: Infinity, tooManyEntries: () => new Error() };
const outcomeOf = async (parse) => {
  try {
    return JSON.stringify(await parse());
  } catch {
    return 'refused';
  }
};

test('parsing in turns accepts and refuses the same texts as JSON.parse', async () => {
  const spaced = fc
    .tuple(fc.jsonValue({ maxDepth: 4 }), fc.nat(2))
    .map(([value, gap]) => JSON.stringify(value, null, gap));
  const damaged = fc
    .tuple(spaced, fc.nat(), fc.nat(2), fc.constantFrom('', ...'[]{},:"\\ 1\v'))
    .map(([json, at, cut, added]) => json.slice(0, at % json.length) + added + json.slice((at % json.length) + cut));
  const texts = fc.sample(fc.oneof(spaced, damaged), { seed: 7450, numRuns: 4000 });
  for (const text of [
    ...texts.filter((each) => !each.includes('__proto__')),
    '[1,]',
    '[,1]',
    '{"a"}',
    '{1:2}',
    '1 2',
  ]) {
    const expected = await outcomeOf(() => JSON.parse(text));
    expect(await outcomeOf(() => parseInTurns(Buffer.from(text), limits, JSON.parse)), text).toBe(expected);
  }
});

const padding = `"${'x\\"'.repeat(50_000)}"`;
test.each([
  ['first', `{"id":7,"padding":${padding}}`, 7],
  ['last, after an inner one', `{ "meta": {"id": 1}, "padding": ${padding}, "id" : "好\\"" }`, '好"'],
  ['after deep nesting', `{"meta":${'['.repeat(9000)}${']'.repeat(9000)},"id":7}`, 7],
  ['before too many values', `{"id":7,"a":[${'0,'.repeat(30_000)}0]}`, 7],
  ['missing', '['.repeat(200_000), undefined],
])('a frame over a limit is refused with its id %s', (_where, json, id) => {
  for (const frame of [readFrame(Buffer.from(json), config, true), readEvent(`["ping",${json}]`, config)]) {
    expect(frame).toBeInstanceOf(RefusedFrame);
    expect(frame).toMatchObject({ id, error: { code: 'too_large' } });
  }
});

test('the deepest and the longest meta that fit their limit are still read, but not before authentication', () => {
  for (const meta of ['['.repeat(2048) + ']'.repeat(2048), `[${'0,'.repeat(2046)}0]`]) {
    const bytes = Buffer.from(`{"type":"moderate","text":"","meta":${meta}}`);
    expect(readFrame(bytes, config, true).type).toBe('moderate');
    expect(readFrame(bytes, config, false).error.message).toContain('before authentication');
  }
});
