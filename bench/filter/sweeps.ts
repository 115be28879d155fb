// Measures how each method's speed changes with the number of terms and with their length.
import { lineChart, writeChart } from '../chart.ts';
import { type BenchOptions, formatNumber, printTable, spreadOf, timed } from '../measure.ts';
import { type Corpus, generateTerms, generateTermsOfLength, languageOf, type Workload } from '../workload.ts';
import { EVASIONS_ON, FASTSCAN, METHODS } from './methods.ts';
import { answerCheck, race, sample } from './race.ts';

/** Maps each method to its figure at each point that it reached. */
type Curves = Map<string, Map<number, number>>;

const SIZES = { quick: [10, 1000], full: [10, 100, 1000, 20_000, 200_000, 2_000_000] };
const LENGTHS = { English: [3, 5, 8, 16, 32], Chinese: [2, 3, 4, 8, 16] };
const TERMS_OF_A_LENGTH = 1000;

const newCurves = (): Curves => new Map(METHODS.map(({ name }) => [name, new Map()]));

/**
 * Adds one point to the curves of each corpus, and returns each method's time to build. Methods take turns whole,
 * since at millions of terms they do not fit in memory together.
 */
async function measurePoint(x: number, terms: string[], curves: Map<Corpus, Curves>, quick: boolean) {
  const pace = quick ? { rounds: 1, roundMs: 1 } : { rounds: 3, roundMs: 25 };
  const buildMs = new Map<string, number>();
  const check = answerCheck(
    terms,
    [...curves.keys()].flatMap(({ messages }) => sample(messages, 500)),
  );
  for (const method of METHODS.filter(({ maxTerms }) => terms.length <= maxTerms)) {
    const { value: count, ms } = await timed(() => method.build(terms));
    buildMs.set(method.name, ms);
    check(method, count);
    for (const [{ messages }, own] of curves) {
      const rates = await race({ [method.name]: count }, messages, pace);
      own.get(method.name)?.set(x, spreadOf(rates[method.name]).median);
    }
  }
  return buildMs;
}

function printCurves(title: string, xs: number[], curves: Curves): void {
  const cell = (figure: number | undefined) => (figure === undefined ? '' : formatNumber(figure));
  printTable(title, [
    ['Method', ...xs.map(formatNumber)],
    ...[...curves].map(([name, points]) => [name, ...xs.map((x) => cell(points.get(x)))]),
  ]);
}

function chartOf(title: string, xLabel: string, curves: Curves): string {
  const series = [...curves].map(([name, points]) => ({ name, points: [...points] }));
  return lineChart({ title, xLabel, yLabel: 'messages a second', series });
}

/** A short list takes as many terms of each language as it can. A long one is filled with generated terms. */
function termsOfSize(terms: string[], size: number): string[] {
  if (size >= terms.length) return generateTerms(size, terms);
  const inLanguage = (language: string) => terms.filter((term) => languageOf(term) === language);
  const english = sample(inLanguage('English'), size / 2);
  return generateTerms(size, [...english, ...sample(inLanguage('Chinese'), size - english.length)]);
}

export async function sizes({ terms, corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  const xs = quick ? SIZES.quick : SIZES.full;
  const curves = new Map(corpora.map((corpus) => [corpus, newCurves()]));
  const builds = newCurves();
  for (const size of xs) {
    const buildMs = await measurePoint(size, termsOfSize(terms, size), curves, quick);
    for (const [name, ms] of buildMs) builds.get(name)?.set(size, ms);
  }
  for (const [{ name, language }, own] of curves) {
    const title = `${name}: messages a second, by number of terms`;
    printCurves(title, xs, own);
    if (!quick) writeChart(`filter-sizes-${language.toLowerCase()}`, chartOf(title, 'terms', own));
  }
  printCurves('Milliseconds to build, by number of terms', xs, builds);
  const largest = xs[xs.length - 1];
  const [theirs, ours] = [FASTSCAN, EVASIONS_ON].map(({ name }) => builds.get(name)?.get(largest) ?? Number.NaN);
  console.log(`\nhushgate builds ${formatNumber(largest)} terms ${formatNumber(theirs / ours)}x as fast as fastscan.`);
}

export async function lengths({ corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  for (const corpus of corpora) {
    const { name, language } = corpus;
    const xs = quick ? LENGTHS[language].slice(0, 2) : LENGTHS[language];
    const own = newCurves();
    for (const length of xs) {
      const terms = generateTermsOfLength(language, length, quick ? 50 : TERMS_OF_A_LENGTH);
      await measurePoint(length, terms, new Map([[corpus, own]]), quick);
    }
    const title = `${name}: messages a second, by the length of ${formatNumber(TERMS_OF_A_LENGTH)} terms`;
    printCurves(title, xs, own);
    if (!quick) writeChart(`filter-lengths-${language.toLowerCase()}`, chartOf(title, 'characters in a term', own));
  }
}
