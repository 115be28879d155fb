import type { FoldedText } from '../characters/folded-text.ts';
import { Scorer } from '../model/scorer.ts';
import type { Span } from '../result.ts';
import { modelNameOfKey, patternOfKey } from '../schema.ts';
import { textOf, weightsOf } from '../tables/entries.ts';
import type { Profile } from '../tables/profile.ts';
import type { Spellings } from '../tables/spellings.ts';
import type { Tables } from '../tables/tables.ts';
import { DETECTORS, mayHaveAddressOrNumber } from './detect.ts';
import { DEFAULT_MIN_DIGITS } from './numbers.ts';
import { regexFinder } from './regex.ts';

/** A `regex`, `detect` or `model` rule, ready to run. */
export interface Pattern {
  /** Hits report this as their term. It is the expression, or the name of the detector or model. */
  term: string;
  profile: Profile;
  /** An expression or a model reads only the text as typed. A detector reads the folded text of each reading. */
  find(text: FoldedText, typed: string): (Span & { score?: number })[];
}

/** Holds the `regex`, `detect` and `model` rules of one set of tables, and picks those that may match a text. */
export class Patterns {
  readonly isEmpty: boolean;
  readonly detectsLinks: boolean;
  readonly #detectors: Pattern[] = [];
  #minDigits = Number.POSITIVE_INFINITY;
  /** These expressions have keys in the automaton, under these ids. The others run on every text. */
  readonly #withKeys = new Map<number, Pattern>();
  readonly #withoutKeys: Pattern[] = [];
  readonly #scorers: Scorer[] = [];
  readonly #models: Pattern[] = [];

  constructor(tables: Tables, spellings: Spellings) {
    for (const entry of tables.patterns) {
      const { id, profile, removed } = spellings.get(entry);
      if (removed) continue;
      const key = textOf(tables, entry);
      if (profile.model) {
        const scorer = new Scorer(profile.model, weightsOf(tables, entry));
        this.#scorers.push(scorer);
        this.#models.push({ term: modelNameOfKey(key) ?? '', profile, find: (_, typed) => scorer.find(typed) });
        continue;
      }
      const rule = patternOfKey(key);
      if ('detect' in rule) {
        const { minDigits = DEFAULT_MIN_DIGITS } = profile;
        if (rule.detect === 'number') this.#minDigits = Math.min(this.#minDigits, minDigits);
        this.#detectors.push({ term: rule.detect, profile, find: (text) => DETECTORS[rule.detect](text, minDigits) });
        continue;
      }
      const find = regexFinder(rule.regex);
      const pattern: Pattern = { term: rule.regex, profile, find: (_, typed) => find(typed) };
      if (profile.hasKeys) this.#withKeys.set(id, pattern);
      else this.#withoutKeys.push(pattern);
    }
    this.isEmpty = tables.patterns.length === 0;
    this.detectsLinks = this.#detectors.some(({ term }) => term === 'link');
  }

  /** Tells whether some rule may match a text in which the scan found no key. */
  mayMatchWithoutKeys(source: string): boolean {
    if (this.isEmpty) return false;
    if (this.#withoutKeys.length > 0 || this.detectorsFor(source).length > 0) return true;
    for (const scorer of this.#scorers) if (scorer.hits(source)) return true;
    return false;
  }

  get models(): readonly Pattern[] {
    return this.#models;
  }

  detectorsFor(source: string): readonly Pattern[] {
    return this.#detectors.length === 0 || mayHaveAddressOrNumber(source, this.#minDigits) ? this.#detectors : [];
  }

  /** Returns the expressions to run, given the ids that a scan of the typed text found. Without a scan, all must run. */
  expressionsFor(ids: readonly number[] | undefined): readonly Pattern[] {
    if (ids === undefined) return [...this.#withoutKeys, ...this.#withKeys.values()];
    if (ids.length === 0) return this.#withoutKeys;
    return this.#withoutKeys.concat(ids.flatMap((id) => this.#withKeys.get(id) ?? []));
  }
}
