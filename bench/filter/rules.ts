// Measures what each kind of rule adds to a filter's time, and how long the library takes to start.
import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { builtinDictionaries, createFilter, type Dictionary, type Rule } from '#library';
import { packageFile } from '../../shared/package-file.ts';
import { type BenchOptions, formatSpread, interleave, printTable, ratioOf, spreadOf } from '../measure.ts';
import { languageOf, type Workload } from '../workload.ts';
import { literal } from './methods.ts';
import { race, sample } from './race.ts';
import { paceOf } from './rivals.ts';

/** These are the forms of expression that operators write, each around one word. */
const EXPRESSIONS: ((word: string) => string)[] = [
  (word) => `(?i)\\b${word}\\s*\\d+`,
  (word) => `(?i)(?:buy|sell)\\w*\\s+${word}`,
  (word) => `${word}[a-z]*\\.(?:com|net|org)`,
  (word) => `(?i)\\b${word.slice(0, -1)}+${word.slice(-1)}+(?:s|ed|ing)?\\b`,
];

export async function rules({ terms, corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  const words = terms.filter((term) => languageOf(term) === 'English' && /^[a-z]{4,}$/.test(term));
  const list = [{ name: 'bench', rules: terms.map(literal) }];
  const expressions = sample(words, 200).map((word, index) => ({ regex: EXPRESSIONS[index % 4](word) }));
  const additions: [name: string, base: Dictionary[], added: Rule[]][] = [
    [`${expressions.length} expressions beside the built-in lists`, builtinDictionaries(), expressions],
    ['One term with homophones beside the word list', list, [{ term: '微信', homophones: true }]],
    ['The three detectors beside the word list', list, [{ detect: 'link' }, { detect: 'email' }, { detect: 'number' }]],
  ];
  const countWith = (dictionaries: Dictionary[]) => {
    const filter = createFilter(dictionaries);
    return (text: string) => filter.check(text).hits.length;
  };
  const rows = [['Added', ...corpora.map(({ name }) => name)]];
  for (const [name, base, added] of additions) {
    const contenders = { without: countWith(base), with: countWith([...base, { name: 'added', rules: added }]) };
    const row = [name];
    for (const { messages } of corpora) {
      const rates = await race(contenders, messages, paceOf(quick));
      row.push(formatSpread(ratioOf(rates.without, rates.with), 'x'));
    }
    rows.push(row);
  }
  printTable('Time with more rules, against the time without them', rows);
}

export async function start(_: Workload, { quick }: BenchOptions): Promise<void> {
  const program = `const start = performance.now();
    const { builtinDictionaries, createFilter } = await import('${pathToFileURL(packageFile('dist/shared/index.js'))}');
    createFilter(builtinDictionaries()).check('what a sh1t team 傻逼');
    console.log(performance.now() - start);`;
  const run = () => Number(execFileSync(process.execPath, ['--input-type=module', '--eval', program]));
  const { ms } = await interleave({ ms: run }, quick ? { rounds: 1, warmUps: 0 } : { rounds: 11 });
  console.log(`\nFrom import to the first verdict with the built-in lists: ${formatSpread(spreadOf(ms), ' ms')}.`);
}
