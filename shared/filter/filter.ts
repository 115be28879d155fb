import { HushgateError } from '../errors.ts';
import { ENTRY_MASK } from './automaton/layout.ts';
import { FoldedText } from './characters/folded-text.ts';
import { growToGraphemes } from './characters/graphemes.ts';
import type { Amended, Compiled } from './compile.ts';
import { type DialectIndex, MARKUP, MARKUP_AND_DOTS } from './markup/dialects.ts';
import { type Findings, mergeFindings } from './markup/merge.ts';
import { type Readings, readMarkup } from './markup/readings.ts';
import { Masker } from './mask.ts';
import { keepTightest, newSearch, type Occurrence, type Search } from './matching/occurrence.ts';
import { runTogether } from './matching/run-together.ts';
import { Searcher } from './matching/searcher.ts';
import type { CheckContext, Filter, FilterOptions, Hit, Result, Span } from './result.ts';
import { outsidePhrases, type Phrase, phraseOf } from './rules/allow.ts';
import { outsideLinks } from './rules/links.ts';
import { withoutUnpairedWords } from './rules/pair.ts';
import type { Patterns } from './rules/patterns.ts';
import { applies, isScoped } from './rules/scope.ts';
import type { Profile } from './tables/profile.ts';
import { type Match, matchOf, resultOf, sortMatches } from './verdict.ts';

export type { Action, CheckContext, Filter, FilterOptions, Hit, MaskOptions, Result, RuleAction } from './result.ts';

const NO_HITS = Object.freeze([]) as unknown as Hit[];
const NO_TAGS: readonly Span[] = [];

/** Checks texts against compiled dictionaries. Clean text needs one scan. Other text is folded and verified. */
class CompiledFilter {
  readonly #text = new FoldedText();
  readonly #dictionaries: readonly Amended[];
  readonly #base: Searcher;
  readonly #overlay: Searcher | undefined;
  readonly #patterns: Patterns[];
  readonly #dialects: DialectIndex;
  readonly #masker: Masker;
  readonly #skipLinks: boolean;
  readonly #scoped: boolean;
  readonly #hasPhrases: boolean;

  constructor({ dictionaries, base, overlay }: Compiled, options: FilterOptions) {
    this.#dictionaries = dictionaries;
    this.#base = new Searcher(base, this.#text, dictionaries, 0);
    this.#overlay = overlay && new Searcher(overlay, this.#text, [], ENTRY_MASK + 1);
    this.#patterns = [this.#base, this.#overlay].flatMap((each) =>
      each && !each.patterns.isEmpty ? each.patterns : [],
    );
    this.#dialects = this.#base.readsDots || this.#overlay?.readsDots ? MARKUP_AND_DOTS : MARKUP;
    this.#masker = new Masker(options.mask);
    this.#skipLinks = options.skipLinks === true;
    this.#scoped = dictionaries.some(isScoped);
    this.#hasPhrases = this.#base.hasPhrases || this.#overlay?.hasPhrases === true;
  }

  check(source: string, context: CheckContext | undefined): Result {
    if (typeof source !== 'string') {
      throw new HushgateError('bad_request', `check takes a string, not ${source === null ? 'null' : typeof source}`);
    }
    if (context?.kind !== undefined && context.kind !== 'message' && context.kind !== 'name') {
      throw new HushgateError('bad_request', `kind must be message or name, not ${JSON.stringify(context.kind)}`);
    }
    if (!this.#isClean(source, context?.kind !== 'name')) {
      const mayHaveMarkup = this.#base.mayHaveMarkup || this.#overlay?.mayHaveMarkup;
      const readings = mayHaveMarkup ? readMarkup(source, this.#dialects) : undefined;
      const result = readings ? this.#checkReadings(source, readings, context) : this.#checkPlain(source, context);
      if (result !== undefined) return result;
    }
    return { action: 'allow', text: source, hits: NO_HITS };
  }

  /** Runs the first pass. The searchers keep its candidates for `#findMatches`. */
  #isClean(source: string, byWords: boolean): boolean {
    const cleanInOverlay = this.#overlay === undefined || this.#overlay.isClean(source);
    return this.#base.isClean(source, byWords && cleanInOverlay) && cleanInOverlay;
  }

  #checkPlain(source: string, context: CheckContext | undefined): Result | undefined {
    const text = this.#text.load(source);
    let matches = this.#findMatches(source, context);
    if (matches.length === 0) return undefined;
    if (this.#hasPhrases) matches = outsidePhrases(matches, this.#findPhrases(context), this.#dictionaries);
    matches = withoutUnpairedWords(matches, text.length);
    if (matches.length === 0) return undefined;
    if (!text.plain) growToGraphemes(source, matches);
    return resultOf(sortMatches(matches), source, NO_TAGS, this.#dictionaries, this.#masker);
  }

  #checkReadings(source: string, readings: Readings, context: CheckContext | undefined): Result | undefined {
    const read = (reading: string, typed: string | undefined): Findings => {
      this.#isClean(reading, false);
      const { length } = this.#text.load(reading);
      return { matches: this.#findMatches(typed, context), phrases: this.#findPhrases(context), length };
    };
    const [plain, shown] = [read(readings.plain, source), read(readings.shown, undefined)];
    if (plain.matches.length + shown.matches.length === 0) return undefined;
    const { matches, tags } = mergeFindings(readings, plain, shown, this.#dictionaries);
    if (matches.length === 0) return undefined;
    growToGraphemes(source, matches);
    return resultOf(sortMatches(matches), source, tags, this.#dictionaries, this.#masker);
  }

  /** Finds the matches in the loaded text. Expressions and models run only if the text as `typed` is given. */
  #findMatches(typed: string | undefined, context: CheckContext | undefined): Match[] {
    const text = this.#text;
    const search = newSearch(context?.kind === 'name');
    let matches: Match[] = [];
    for (const occurrence of this.#findTerms(search, context)) matches.push(matchOf(text, occurrence));
    if (this.#skipLinks && matches.length > 0) matches = outsideLinks(matches, text);
    if (this.#patterns.length > 0) this.#addPatternMatches(matches, search, typed, context);
    return matches;
  }

  #addPatternMatches(matches: Match[], search: Search, typed: string | undefined, context: CheckContext | undefined) {
    const text = this.#text;
    for (const patterns of this.#patterns) {
      // The scan has not seen the names of tags, in which an expression may find its required text.
      const expressions =
        typed === undefined ? [] : patterns.expressionsFor(typed === text.source ? search.expressions : undefined);
      const models = typed === undefined ? [] : patterns.models;
      for (const { term, profile, find } of [...patterns.detectorsFor(text.source), ...expressions, ...models]) {
        if (!this.#inScope(profile, context)) continue;
        for (const { start, end, score } of find(text, typed ?? '')) {
          matches.push({ start, end, term, profile, occurrence: undefined, parts: undefined, score });
        }
      }
    }
  }

  #findTerms(search: Search, context: CheckContext | undefined): Occurrence[] {
    this.#base.findTerms(search);
    this.#overlay?.findTerms(search);
    const occurrences = keepTightest(this.#thoseInScope(search.occurrences, context));
    if (search.pieces.length === 0 || search.pieces.length + occurrences.length < 2) return occurrences;
    return occurrences.concat(runTogether(this.#text, this.#thoseInScope(search.pieces, context), occurrences));
  }

  #findPhrases(context: CheckContext | undefined): Phrase[] {
    const found = this.#base.findAllowed();
    const all = this.#overlay ? found.concat(this.#overlay.findAllowed()) : found;
    if (all.length === 0) return [];
    const inScope = all.filter(({ spelling }) => applies(this.#dictionaries[spelling.profile.dictionary], context));
    return inScope.map((occurrence) => phraseOf(this.#text, occurrence));
  }

  #thoseInScope(occurrences: Occurrence[], context: CheckContext | undefined): Occurrence[] {
    for (const { spelling } of occurrences) {
      if (this.#inScope(spelling.profile, context)) continue;
      return occurrences.filter((each) => this.#inScope(each.spelling.profile, context));
    }
    return occurrences;
  }

  #inScope({ dictionary, only, expires }: Profile, context: CheckContext | undefined): boolean {
    if (only !== undefined && only !== (context?.kind ?? 'message')) return false;
    if (expires !== undefined && expires <= Date.now()) return false;
    return !this.#scoped || applies(this.#dictionaries[dictionary], context);
  }
}

/** Opens compiled dictionaries for one thread. The tables are not copied, and the cost does not grow with them. */
export function openFilter(compiled: Compiled, options: FilterOptions = {}): Filter {
  const filter = new CompiledFilter(compiled, options);
  return { check: (text, context) => filter.check(text, context) };
}
