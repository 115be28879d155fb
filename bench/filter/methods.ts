// The benchmarks import the library as it is built, because joining its modules changes its speed.
import { AhoCorasick as Monyone } from '@monyone/aho-corasick/fast';
import FastScanner from 'fastscan';
import { Mint } from 'mint-filter';
import Modern from 'modern-ahocorasick/fast';
import { assignIncrementingIds, parseRawPattern, RegExpMatcher } from 'obscenity';
import { createFilter } from '#library';
import { includesLoop, trieWalk } from './classic.ts';
import { wuManber } from './wu-manber.ts';

/** Looks for terms in a text, and says how many hits it reported. */
export type Count = (text: string) => number;

export interface Method {
  name: string;
  kind: 'hushgate' | 'package' | 'classic';
  /** This is true if the method reports every occurrence of every term as written, and nothing else. */
  exact: boolean;
  /** Past this many terms it takes minutes to build or to read a corpus, and is left out. */
  maxTerms: number;
  build(terms: string[]): Count;
}

/** Escapes the stars in a term, so that they are not wildcards. */
export const literal = (term: string) => term.replaceAll('*', '\\*');

function hushgate(evasions: boolean): Method {
  return {
    name: `hushgate, evasions ${evasions ? 'on' : 'off'}`,
    kind: 'hushgate',
    exact: false,
    maxTerms: Number.POSITIVE_INFINITY,
    build(terms) {
      const filter = createFilter([{ name: 'bench', defaults: { evasions }, rules: terms.map(literal) }]);
      return (text) => filter.check(text).hits.length;
    },
  };
}

export const EVASIONS_OFF = hushgate(false);
export const EVASIONS_ON = hushgate(true);

export const FASTSCAN: Method = {
  name: 'fastscan',
  kind: 'package',
  exact: true,
  maxTerms: Number.POSITIVE_INFINITY,
  build(terms) {
    const scanner = new FastScanner(terms);
    return (text) => scanner.search(text).length;
  },
};

const PACKAGES: Method[] = [
  {
    name: '@monyone/aho-corasick/fast',
    kind: 'package',
    exact: true,
    maxTerms: 200_000,
    build(terms) {
      const automaton = new Monyone(terms);
      return (text) => automaton.matchInText(text).length;
    },
  },
  FASTSCAN,
  {
    name: 'modern-ahocorasick/fast',
    kind: 'package',
    exact: false,
    maxTerms: 200_000,
    build(terms) {
      const automaton = new Modern(terms);
      return (text) => automaton.search(text).length;
    },
  },
  {
    name: 'mint-filter',
    kind: 'package',
    exact: false,
    maxTerms: 200_000,
    build(terms) {
      const mint = new Mint(terms);
      return (text) => mint.filter(text).words.length;
    },
  },
  {
    name: 'obscenity',
    kind: 'package',
    exact: false,
    maxTerms: 20_000,
    build(terms) {
      const patterns = terms.map((term) => parseRawPattern(term.replace(/[\\[\]?|]/g, '\\$&')));
      const matcher = new RegExpMatcher({ blacklistedTerms: assignIncrementingIds(patterns) });
      return (text) => matcher.getAllMatches(text).length;
    },
  },
];

const CLASSICS = (
  [
    ['Wu-Manber', wuManber, Number.POSITIVE_INFINITY],
    ['trie from every position', trieWalk, Number.POSITIVE_INFINITY],
    ['includes loop', includesLoop, Number.POSITIVE_INFINITY],
  ] as const
).map(
  ([name, searchFor, maxTerms]): Method => ({
    name,
    kind: 'classic',
    exact: true,
    maxTerms,
    build(terms) {
      const search = searchFor(terms);
      return (text) => search(text).length;
    },
  }),
);

export const METHODS = [EVASIONS_OFF, EVASIONS_ON, ...PACKAGES, ...CLASSICS];
