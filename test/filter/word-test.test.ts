import { expect, test } from 'vitest';
import { amend, compile } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';

// The first pass rules out candidates inside words. Each of these looks like one, and is a hit all the same.
test.each([
  [['u*'], 'au u', 'au *'],
  [['darn'], 'ad darn', 'ad ****'],
  [['darn'], 'darn no', '**** no'],
  [['darn'], 'darnn', '*****'],
  [['darn', 'noob'], 'darnnoob', '********'],
  [['kill', 'lag'], 'killlag', '*******'],
  [['darn'], 'bigDarn', 'big****'],
  [['abcdefghjkmnopq'], 'abcdefghjkmnopq', '***************'],
])('%j masks %j', (rules, text, masked) => {
  expect(openFilter(compile([{ name: 'chat', rules }])).check(text).text).toBe(masked);
});

test('a term is run together with one that an edit added', () => {
  const compiled = amend(compile([{ name: 'chat', rules: ['darn'] }]), [{ dictionary: 'chat', add: ['heck'] }]);
  for (const text of ['darnheck', 'heckdarn']) expect(openFilter(compiled).check(text).text).toBe('********');
});
