import { join } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { compile } from '../../shared/filter/compile.ts';
import { Pool } from '../../workers/matching/pool.ts';
import { temporaryFolder } from '../harness/gateway.ts';

const rules = (...terms) => compile([{ name: 'chat', rules: terms }]);
const batch = (...texts) => ({ texts, rooms: [], roles: [] });

function startPool(threads = 1, timeoutMs = 20_000) {
  const script = join(import.meta.dirname, 'faulty-thread.js');
  const pool = new Pool({ threads, timeoutMs, filter: {}, log: pino({ level: 'silent' }), script });
  onTestFinished(() => pool.stop());
  return pool;
}

test('refuses messages until it has dictionaries', async () => {
  await expect(startPool().check(batch('darn'))).rejects.toMatchObject({ code: 'unavailable' });
});

test('a batch sees the revision that was swapped in before it, on every thread', async () => {
  const pool = startPool(3);
  await pool.swap(rules('darn'), 1);
  const before = [1, 2, 3].map(() => pool.check(batch('darn heck')));
  const swapped = pool.swap(rules('heck'), 2);
  const after = [1, 2, 3].map(() => pool.check(batch('darn heck')));
  for (const findings of await Promise.all(before))
    expect(findings).toMatchObject({ revision: 1, masked: ['**** heck'] });
  for (const findings of await Promise.all(after))
    expect(findings).toMatchObject({ revision: 2, masked: ['darn ****'] });
  await swapped;
  expect(pool.revision).toBe(2);
});

test.each([
  ['crash', 20_000],
  ['hang', 4000],
])('after a %s the thread is replaced, and its batches and swap are redone in order', async (fault, timeoutMs) => {
  const pool = startPool(1, timeoutMs);
  await pool.swap(rules('darn'), 1);
  const outcomes = await Promise.all([
    pool.check(batch(`${fault} ${join(temporaryFolder(), 'done')}`, 'darn')),
    pool.swap(rules('heck'), 2),
    pool.check(batch('heck')),
  ]);
  expect(outcomes).toMatchObject([
    { revision: 1, positions: [1], masked: ['****'] },
    undefined,
    { revision: 2, masked: ['****'] },
  ]);
  expect(pool.replaced).toBe(1);
});

test('a batch that kills a second thread is refused, and the one behind it is checked', async () => {
  const pool = startPool();
  await pool.swap(rules('darn'), 1);
  const [deadly, next] = await Promise.allSettled([
    pool.check(batch('always crash', 'darn')),
    pool.check(batch('darn')),
  ]);
  expect(deadly).toMatchObject({ status: 'rejected', reason: { code: 'unavailable' } });
  expect(next).toMatchObject({ value: { masked: ['****'] } });
});

test('a few short messages that are plainly clean need no thread, and any others get one', async () => {
  const pool = startPool();
  await pool.swap(rules('darn'), 1);
  expect(await pool.check(batch('always crash', '你好'))).toMatchObject({ revision: 1, positions: [] });
  expect(pool.replaced).toBe(0);
  expect(await pool.check(batch('hello', 'd@rn'))).toMatchObject({ positions: [1] });

  const swapped = pool.swap(rules({ regex: 'h.llo' }), 2);
  expect(await pool.check(batch('hello'))).toMatchObject({ revision: 2, positions: [0] });
  await swapped;
  expect(await pool.check(batch('hello'))).toMatchObject({ revision: 2, positions: [0] });
});

test('tables that a thread cannot open leave the last good ones running', async () => {
  const pool = startPool(2);
  await pool.swap(rules('darn'), 1);
  await expect(pool.swap({ dictionaries: [] }, 2)).rejects.toMatchObject({ code: 'unavailable' });
  expect(await pool.check(batch('darn'))).toMatchObject({ revision: 1, masked: ['****'] });
});
