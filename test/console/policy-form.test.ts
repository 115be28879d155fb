import { expect, test } from 'vitest';
import { applied, writtenFor } from '../../gateway/console/policy/layers.ts';
import { resolvePolicy, SECTION_DEFAULTS } from '../../shared/conduct/policy.ts';

const inherited = (preset, name) =>
  applied({ on: false, values: SECTION_DEFAULTS[name] }, resolvePolicy({ extends: preset })[name]);

test.each([
  ['community', 'flood', true, {}, undefined],
  ['community', 'flood', false, { messages: 3 }, false],
  ['community', 'flood', true, { messages: 3 }, { messages: 3 }],
  ['community', 'personal', true, {}, true],
  ['community', 'personal', false, {}, undefined],
  ['children', 'links', true, { contacts: false, allow: [] }, { contacts: false }],
  [undefined, 'noise', true, { shouting: true }, { shouting: true }],
])(
  'over %s, %s set to %j with %j is written as %j, and the gateway reads the same',
  (preset, name, on, changes, written) => {
    const base = inherited(preset, name);
    const values = { ...base.values, ...changes };
    expect(writtenFor(base, { on, values })).toEqual(written);
    expect(resolvePolicy({ extends: preset, [name]: written })[name]).toEqual(on && values);
  },
);
