import { builtinNames } from '../builtin-files.ts';
import { duration, integer, listOf, oneOf, setting, size } from './setting.ts';

export const dictionarySettings = {
  builtin: setting(
    listOf(oneOf(...builtinNames())),
    'en,zh',
    'Built-in dictionaries copied into a new store; none for none',
  ),
  maxDictionaryBytes: setting(size, '256MiB', 'Largest upload of a dictionary'),
  maxRules: setting(integer(1, 5_000_000), '5000000', 'Most rules in all dictionaries together'),
  maxTermLength: setting(integer(1, 200), '200', 'Longest term, in characters'),
  historyLength: setting(integer(2, 1000), '50', "Most changes kept in a dictionary's history"),
  historyBytes: setting(size, '256MiB', "Most Redis memory for a dictionary's history; the last two changes stay"),
  previewMessages: setting(integer(0, 100_000), '10000', 'Recent messages held in memory for previews; 0 holds none'),
  waitTimeout: setting(duration, '2m', 'Longest that a write with ?wait=true waits for the gateways'),
  compileTimeout: setting(
    duration,
    '30s',
    'Time for a compile, and again for each 250,000 rules, until it counts as hung',
  ),
};
