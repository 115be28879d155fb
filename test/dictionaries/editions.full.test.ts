import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { firstEdition } from '../../shared/dictionary/editions.ts';
import { builtinDictionaries } from '../../shared/index.ts';
import { mergeEdition } from '../../workers/compiling/merge-edition.ts';
import { startGateway, type TestGateway } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';

test.each([
  ['en', '70df4eaffeb3e436'],
  ['zh', 'd84d730769bde4b7'],
])('the first edition of %s is what version 0.1.0 copied into a store', (name, digest) => {
  const { rules, allow } = firstEdition(name);
  const sorted = [rules, allow].map((items) => items.map((item) => JSON.stringify(item)).sort());
  expect(createHash('sha256').update(JSON.stringify(sorted)).digest('hex').slice(0, 16)).toBe(digest);
});

describe('a merge', () => {
  const [mild, strong, blocked] = [{ severity: 1 }, { severity: 3 }, { action: 'block' }].map((fields) => ({
    term: 'a',
    ...fields,
  }));
  const merge = (earlier, copy, latest) => mergeEdition({ earlier, copy, latest });
  const ofRules = (rules) => ({ name: 'en', rules });

  test.each([
    ['takes new, changed and removed rules', [mild, 'b'], [mild, 'b'], [strong, 'c'], [strong, 'c'], []],
    ["keeps the operator's additions", ['a'], ['a', 'x'], ['a', 'b'], ['a', 'b', 'x'], []],
    ["keeps the operator's removals", ['a', 'b'], ['b'], ['a', 'b'], ['b'], []],
    ['keeps a removal of a rule that has changed', [mild], [], [strong], [], ['a']],
    ['keeps a removal of a term that has new wildcards', ['a'], [], ['a*'], [], ['a*']],
    ["keeps the operator's version of a rule that both changed", [mild], [blocked], [strong], [blocked], ['a']],
    ['keeps a changed rule that the edition drops', [mild], [blocked], [], [blocked], ['a']],
    ['has one rule where both made the same change', [], [strong], [strong], [strong], []],
    ['treats other kinds of rule alike', [{ regex: 'a' }], [], [{ regex: 'a' }, { regex: 'b' }], [{ regex: 'b' }], []],
  ])('%s', (_, earlier, copy, latest, rules, conflicts) => {
    expect(merge(ofRules(earlier), ofRules(copy), ofRules(latest))).toMatchObject({ merged: { rules }, conflicts });
  });

  test('treats allow phrases and settings alike', () => {
    const earlier = { ...ofRules([]), description: 'old', defaults: { action: 'mask' }, allow: ['a', 'b'] };
    const copy = { ...earlier, defaults: { action: 'block' }, rooms: ['kids'], allow: ['b', 'x'] };
    const latest = { ...earlier, description: 'new', allow: ['a', 'c'] };
    expect(merge(earlier, copy, latest).merged).toEqual({ ...copy, description: 'new', allow: ['c', 'x'] });
  });
});

describe('in a running gateway', () => {
  let redis;
  let gateway: TestGateway;
  beforeAll(async () => {
    redis = await startRedis();
    gateway = await startGateway({ redisUrl: redis.url });
  });
  afterAll(async () => {
    await gateway.stop();
    await redis.stop();
  });
  const dict = (...args) => gateway.command(['dict', ...args]);
  const exported = async (name) => (await gateway.call('GET', `/v1/dictionaries/${name}`)).body;
  const stateOf = async (name) =>
    (await gateway.call('GET', '/v1/builtins')).body.builtins.find((each) => each.name === name).state;

  test('dict use adds a built-in dictionary once, and checks every name first', async () => {
    expect(await dict('use', 'zh', 'xx')).toMatchObject({ code: 1, stderr: expect.stringContaining('named "xx"') });
    expect(await stateOf('zh')).toBe('unused');
    expect((await dict('use', 'zh')).stdout).toMatch(/^zh: revision 2, .* live on 1 gateway/);
    expect(await exported('zh')).toEqual(builtinDictionaries(['zh'])[0]);
    expect((await gateway.call('POST', '/v1/dictionaries/zh/use')).body.revision).toBe(2);
  });

  test('a copy stays one through edits and a push of its export, but not under another list', async () => {
    await gateway.call('PATCH', '/v1/dictionaries/zh', { add: ['坏家伙'] });
    await gateway.push('zh', await exported('zh'));
    expect(await stateOf('zh')).toBe('current');
    await gateway.push('zh', { rules: ['坏家伙'] });
    expect(await stateOf('zh')).toBe('replaced');
    expect((await gateway.call('POST', '/v1/dictionaries/zh/use')).status).toBe(409);
  });

  test('dict upgrade previews, keeps edits, and can be rolled back and repeated', async () => {
    const first = firstEdition('en');
    const before = await gateway.push('en', { ...first, rules: [...first.rules, 'zounds'], exempt: ['staff'] });
    expect((await gateway.call('GET', '/v1/status')).body.upgradable).toEqual(['en']);
    expect((await dict('upgrade')).stdout).toMatch(/^en would have .*\nen: revision .*hushgate dict rollback en/s);
    const [latest] = builtinDictionaries(['en']);
    expect(await exported('en')).toEqual({ ...latest, rules: [...latest.rules, 'zounds'], exempt: ['staff'] });
    expect(await stateOf('en')).toBe('current');

    await gateway.call('POST', '/v1/dictionaries/en/rollback', { revision: before });
    expect(await stateOf('en')).toBe('upgradable');
    await gateway.call('POST', '/v1/dictionaries/en/upgrade');
    expect(await stateOf('en')).toBe('current');
  });
});
