import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { editDictionary } from '../../shared/dictionary/store/edit.ts';
import { blobKey, blobsOf, HEAD, versionIn } from '../../shared/dictionary/store/layout.ts';
import { mergeEdits } from '../../shared/dictionary/store/merge.ts';
import { deleteDictionary, pushDictionary, rollBackDictionary } from '../../shared/dictionary/store/replace.ts';
import { decodeSnapshot, encodeSnapshot } from '../../shared/dictionary/store/snapshot.ts';
import { Store } from '../../shared/dictionary/store/store.ts';
import { DictionaryView } from '../../shared/dictionary/store/view.ts';
import { ruleKey } from '../../shared/filter/schema.ts';
import { seedStore } from '../../workers/compiling/builtins.ts';
import { startRedis } from '../harness/redis.ts';
import { ada, openStore, storedIn, termsFrom, withClient } from './parts.ts';

let server;
let redis;
let store: Store;

beforeAll(async () => {
  server = await startRedis();
  ({ redis, store } = await openStore(server.url));
});
beforeEach(() => redis.flushall());
afterAll(async () => {
  redis.disconnect();
  await server.stop();
});

const limited = (limits) => new Store(redis, { ...store.limits, ...limits });
const push = (dictionary, into = store, options = {}) =>
  pushDictionary(into, { name: 'chat', ...dictionary }, options, ada);
const edit = (patch, into = store) => editDictionary(into, 'chat', patch, ada);
const current = async () => versionIn(await store.head(), 'chat');

async function pages(query) {
  const view = await DictionaryView.open(store.blobs, await current());
  const all = [];
  let after: string | undefined;
  do {
    const page = await view.page({ list: 'rules', prefix: '', limit: 100, ...query, after });
    all.push(page.items);
    after = page.next;
  } while (after);
  return all;
}

/** The blobs that will never expire, and the blobs that the head and the history name. */
async function blobAccounts(names = ['chat']) {
  const keys = await redis.keys(blobKey('*'));
  const lives = await Promise.all(keys.map((key) => redis.pttl(key)));
  const entries = (await Promise.all(names.map((name) => store.history(name)))).flat();
  const contents = [...(await store.head()).versions, ...entries.flatMap(({ content }) => content ?? [])];
  return {
    kept: new Set(keys.filter((_, at) => lives[at] === -1)),
    named: new Set(contents.flatMap(blobsOf).map(blobKey)),
  };
}

describe('a snapshot', () => {
  test('reads back as written: order, repeats, fields and an absent list', () => {
    const rules = ['b', { term: 'a', severity: 3 }, 'B', '*b', { regex: 'x+' }, 'a', ...termsFrom(0, 2500).reverse()];
    for (const dictionary of [
      { rules, name: 'x' },
      { name: 'x', allow: ['z', 'y'], rules: [], rooms: ['r'] },
    ]) {
      expect(JSON.stringify(decodeSnapshot(encodeSnapshot(dictionary)))).toBe(JSON.stringify(dictionary));
    }
  });

  test('has small parts, however long the terms', () => {
    const parts = encodeSnapshot({ name: 'x', rules: termsFrom(0, 5000).map((term) => term.repeat(66)) });
    expect(Math.max(...parts.map((part) => Buffer.byteLength(part)))).toBeLessThan(65_536);
  });
});

test('any run of edits, merges and rollbacks leaves what a plain list would, and no blob too many or too few', async () => {
  const filler = termsFrom(0, 2100);
  const term = fc.constantFrom('a', 'A', '*a', 'b', 'c', filler[0], filler[1000], filler[2099]);
  const rule = fc.oneof(
    term,
    fc.record({ term, severity: fc.constantFrom(1, 3) }, { noNullPrototype: true }),
    fc.constant({ detect: 'link' }),
  );
  const some = (item) => fc.uniqueArray(item, { maxLength: 3, selector: ruleKey });
  const patch = fc.record({
    add: some(rule),
    remove: some(rule),
    allow: some(term),
    disallow: fc.array(term, { minLength: 1, maxLength: 2 }),
  });
  const step = fc.oneof({ arbitrary: patch, weight: 4 }, fc.constant('merge'), fc.nat(3));
  const apply = (list, added, removed) => {
    const keys = [...added, ...removed].map(ruleKey);
    return [...list.filter((each) => !keys.includes(ruleKey(each))), ...added];
  };
  const sorted = (list = []) => list.map((each) => JSON.stringify(each)).sort();
  const short = limited({ historyLength: 4 });

  const run = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 12 }), async (steps) => {
    await redis.flushall();
    let model = { rules: [...filler, 'a', { term: 'a', severity: 3 }], allow: [] };
    const past = new Map([[(await push(model, short)).revision, model]]);
    for (const each of steps) {
      if (each === 'merge') await mergeEdits(short, await current());
      else if (typeof each === 'number') {
        const to = [...past.keys()].at(-1 - each) ?? 1;
        model = past.get(to);
        past.set((await rollBackDictionary(short, 'chat', to, ada)).revision, model);
      } else {
        model = {
          rules: apply(model.rules, each.add, each.remove),
          allow: apply(model.allow, each.allow, each.disallow),
        };
        past.set((await edit(each, short)).revision, model);
      }
      expect(await current()).toMatchObject({ rules: model.rules.length, allow: model.allow.length });
    }
    const stored = await storedIn(store, 'chat');
    expect([sorted(stored.rules), sorted(stored.allow)]).toEqual([sorted(model.rules), sorted(model.allow)]);
    expect(sorted((await pages({ limit: 700 })).flat())).toEqual(sorted(model.rules));
    const { kept, named } = await blobAccounts();
    expect(kept).toEqual(named);
  });
  await fc.assert(run, { seed: 4, numRuns: 25 });
});

describe('an edit', () => {
  test('is never lost to another made at the same time, nor to a merge', async () => {
    await push({ rules: ['seed'] });
    await edit({ add: ['first'] });
    const terms = termsFrom(0, 60);
    const others = [limited({}), limited({}), limited({})];
    const [, ...written] = await Promise.all([
      mergeEdits(store, await current()),
      ...terms.map((term, at) => edit({ add: [term] }, others[at % 3])),
    ]);
    expect(written.map(({ revision }) => revision).sort((a, b) => a - b)).toEqual(terms.map((_, at) => at + 3));
    expect(new Set((await storedIn(store, 'chat')).rules)).toEqual(new Set(['seed', 'first', ...terms]));
    expect(await current()).toMatchObject({ edited: 60, edits: { length: 60 } });
  });

  test('that changes nothing says why, and makes no revision', async () => {
    const { revision } = await push({ rules: ['darn', '*rat*'], allow: ['pirate'] });
    expect(await edit({ add: [{ term: 'darn' }], remove: ['rat'], allow: ['pirate'], disallow: ['x'] })).toMatchObject({
      revision,
      warnings: [
        'not in the dictionary (case and wildcards count): "rat"',
        'already in the dictionary: "darn"',
        'not an allow phrase: "x"',
        'already allowed: "pirate"',
      ],
    });
  });

  test('reads a few chunks of a large dictionary, not all', async () => {
    await push({ rules: termsFrom(0, 100_000) });
    const sent = async () => Number(/total_net_output_bytes:(\d+)/.exec(await redis.info('stats'))[1]);
    const before = await sent();
    expect(await edit({ add: ['new'], remove: termsFrom(5555, 1) })).toMatchObject({ rules: 100_000, warnings: [] });
    expect((await sent()) - before).toBeLessThan((await current()).snapshot.bytes / 20);
  });
});

test('pages hold each rule once, and a prefix ignores case and wildcards', async () => {
  const numbered = Array.from({ length: 2500 }, (_, at) => `ra${String(at).padStart(4, '0')}`);
  await push({
    rules: ['zebra', ...numbered, '*rat*', 'Rat', 'rat', { term: 'rat', severity: 3 }, 'ape'],
    allow: ['pirate'],
  });
  await edit({ add: ['ratio'], remove: numbered.slice(900, 2100) });
  expect(await pages({ prefix: 'RAT', limit: 1 })).toEqual([
    ['rat', { term: 'rat', severity: 3 }],
    ['Rat'],
    ['*rat*'],
    ['ratio'],
  ]);
  const all = await pages({ prefix: 'ra', limit: 450 });
  expect(all.map(({ length }) => length)).toEqual([450, 450, 405]);
  expect(all.flat().slice(0, 1300)).toEqual([...numbered.slice(0, 900), ...numbered.slice(2100)]);
  expect(await pages({ prefix: 'q' })).toEqual([[]]);
  expect(await pages({ list: 'allow' })).toEqual([['pirate']]);
});

describe('the history', () => {
  const revisions = async () => (await store.history('chat')).map(({ change }) => change.revision);

  test('is bounded in length', async () => {
    const short = limited({ historyLength: 3 });
    for (const term of termsFrom(0, 6)) await push({ rules: [term] }, short);
    expect(await revisions()).toEqual([6, 5, 4]);
    expect((await blobAccounts()).kept.size).toBe(3);
    await expect(rollBackDictionary(short, 'chat', 3, ada)).rejects.toThrow('its history begins at revision 4');
  });

  test('is bounded in bytes, but always lets the last change be undone', async () => {
    const small = limited({ historyBytes: 1000 });
    for (const start of [0, 1, 2, 3]) await push({ rules: termsFrom(start, 500) }, small);
    expect(await revisions()).toEqual([4, 3]);
  });

  test('is kept for the last hundred deleted dictionaries', async () => {
    const names = Array.from({ length: 101 }, (_, at) => `d${at}`);
    for (const name of names) {
      await push({ name, rules: ['x'] });
      await deleteDictionary(store, name, ada);
    }
    expect(await store.history('d0')).toEqual([]);
    const { kept, named } = await blobAccounts(names);
    expect([kept.size, named.size]).toEqual([100, 100]);
    expect(await rollBackDictionary(store, 'd1', 3, ada)).toMatchObject({ rules: 1 });
  });
});

test('a damaged dictionary is never read as another, and a push repairs it', async () => {
  await push({ rules: ['darn', 'heck'] });
  await redis.hset(blobKey((await current()).snapshot.id), 1, '[[0,1],["darn","hack"]]');
  await expect(storedIn(store, 'chat')).rejects.toThrow(/damaged in Redis; push its dictionary again/);
  await push({ rules: ['darn', 'heck'] });
  expect(await storedIn(store, 'chat')).toEqual({ name: 'chat', rules: ['darn', 'heck'] });
});

test('a store is seeded once, however many try', async () => {
  await Promise.all([store, limited({})].map((each) => seedStore(each, [{ name: 'chat', rules: ['darn'] }])));
  await deleteDictionary(store, 'chat', ada);
  await seedStore(store, [{ name: 'chat', rules: ['darn'] }]);
  expect(await store.head()).toMatchObject({ revision: 2, versions: [] });
});

test('a store in a later format is left alone', async () => {
  await redis.hset(HEAD, 'format', 2, 'revision', 7);
  await expect(push({ rules: ['x'] })).rejects.toThrow('format 2, and this release reads format 1; upgrade hushgate');
});

test('a Redis that is out of memory refuses a change whole', async () => {
  await push({ rules: ['darn'] });
  const before = await store.head();
  await redis.config('SET', 'maxmemory', 1);
  await expect(deleteDictionary(store, 'chat', ada)).rejects.toThrow('OOM');
  await expect(edit({ add: ['heck'] })).rejects.toThrow('OOM');
  await redis.config('SET', 'maxmemory', 0);
  expect(await store.head()).toEqual(before);
  expect(await store.history('chat')).toHaveLength(1);
});

test('it works on a Cluster', async () => {
  const node = await startRedis({ args: ['--cluster-enabled', 'yes', '--cluster-announce-ip', '127.0.0.1'] });
  await withClient(node.url, async (client) => {
    await client.cluster('ADDSLOTS', ...Array.from({ length: 16_384 }, (_, slot) => slot));
    await expect.poll(() => client.cluster('INFO')).toContain('cluster_state:ok');
  });
  const cluster = await openStore(`redis+cluster://127.0.0.1:${node.port}`);
  await push({ rules: ['darn'] }, cluster.store);
  await edit({ add: ['heck'] }, cluster.store);
  expect((await storedIn(cluster.store, 'chat')).rules).toEqual(['darn', 'heck']);
  cluster.redis.disconnect();
  await node.stop();
});
