// Compares every method on one dictionary of the usual size.
import { englishDataset, englishRecommendedTransformers, RegExpMatcher } from 'obscenity';
import { builtinDictionaries, createFilter } from '#library';
import { barChart, writeChart } from '../chart.ts';
import { type BenchOptions, formatNumber, formatSpread, printTable, ratioOf, spreadOf } from '../measure.ts';
import type { Workload } from '../workload.ts';
import { EVASIONS_ON, METHODS } from './methods.ts';
import { answerCheck, type Pace, race } from './race.ts';

export const paceOf = (quick: boolean): Pace => (quick ? { rounds: 1, roundMs: 2 } : { rounds: 11, roundMs: 60 });

export async function rivals({ terms, corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  const methods = METHODS.filter(({ maxTerms }) => terms.length <= maxTerms);
  const counts = Object.fromEntries(methods.map(({ name, build }) => [name, build(terms)]));
  for (const { name: corpus, language, messages } of corpora) {
    const check = answerCheck(terms, messages);
    for (const method of methods) check(method, counts[method.name]);
    const rates = await race(counts, messages, paceOf(quick));
    const fastest = methods
      .filter(({ kind }) => kind === 'package')
      .reduce((a, b) => (spreadOf(rates[b.name]).median > spreadOf(rates[a.name]).median ? b : a));
    const hitShare = messages.filter((text) => counts[EVASIONS_ON.name](text) > 0).length / messages.length;

    const title = `${corpus}, ${formatNumber(terms.length)} terms, ${formatNumber(100 * hitShare)}% of messages hit`;
    printTable(title, [
      ['Method', 'Messages a second', 'Against the fastest package'],
      ...methods.map(({ name }) => [
        name,
        formatNumber(spreadOf(rates[name]).median),
        formatSpread(ratioOf(rates[name], rates[fastest.name]), 'x'),
      ]),
    ]);
    if (quick) continue;
    const bars = methods.map(({ name, kind }) => ({ name, value: spreadOf(rates[name]), ours: kind === 'hushgate' }));
    writeChart(`filter-rivals-${language.toLowerCase()}`, barChart({ title, unit: 'a second', bars }));
  }
}

/** Compares hushgate with obscenity. Each uses its own English list and its own defences against evasion. */
export async function builtin({ corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  const filter = createFilter(builtinDictionaries(['en']));
  const matcher = new RegExpMatcher({ ...englishDataset.build(), ...englishRecommendedTransformers });
  const contenders = {
    hushgate: (text: string) => filter.check(text).hits.length,
    obscenity: (text: string) => matcher.getAllMatches(text).length,
  };
  for (const { name, messages } of corpora.filter(({ language }) => language === 'English')) {
    const rates = await race(contenders, messages, paceOf(quick));
    printTable(`${name}, built-in English lists`, [
      ['Filter', 'Messages a second', 'Against obscenity'],
      ...Object.entries(rates).map(([contender, figures]) => [
        contender,
        formatNumber(spreadOf(figures).median),
        formatSpread(ratioOf(figures, rates.obscenity), 'x'),
      ]),
    ]);
  }
}
