import { HushgateError } from '../errors.ts';
import { ENTRY_MASK } from './automaton/layout.ts';
import { FoldedText } from './characters/folded-text.ts';
import { growToGraphemes } from './characters/graphemes.ts';
import type { Amended, Compiled } from './compile.ts';
import { Masker } from './mask.ts';
import { keepTightest, type Occurrence } from './matching/occurrence.ts';
import { Searcher } from './matching/searcher.ts';
import type { CheckContext, Filter, FilterOptions, Hit, Result } from './result.ts';
import { outsidePhrases } from './rules/allow.ts';
import { outsideLinks } from './rules/detect.ts';
import { withoutUnpairedWords } from './rules/pair.ts';
import type { Pattern } from './rules/patterns.ts';
import { applies, isScoped } from './rules/scope.ts';
import type { Profile } from './tables/profile.ts';
import { type Match, resultOf, sortMatches } from './verdict.ts';

export type { Action, CheckContext, Filter, FilterOptions, Hit, MaskOptions, Result, RuleAction } from './result.ts';

const NO_HITS = Object.freeze([]) as unknown as Hit[];

/** Checks texts against compiled dictionaries. Clean text needs one scan. Other text is folded and verified. */
class CompiledFilter {
  readonly #text = new FoldedText();
  readonly #dictionaries: readonly Amended[];
  readonly #base: Searcher;
  readonly #overlay: Searcher | undefined;
  readonly #patterns: Pattern[];
  readonly #masker: Masker;
  readonly #skipLinks: boolean;
  readonly #scoped: boolean;

  constructor({ dictionaries, base, overlay }: Compiled, options: FilterOptions) {
    this.#dictionaries = dictionaries;
    this.#base = new Searcher(base, this.#text, dictionaries, 0);
    this.#overlay = overlay && new Searcher(overlay, this.#text, [], ENTRY_MASK + 1);
    this.#patterns = [...this.#base.patterns, ...(this.#overlay?.patterns ?? [])];
    this.#masker = new Masker(options.mask);
    this.#skipLinks = options.skipLinks === true;
    this.#scoped = dictionaries.some(isScoped);
  }

  check(source: string, context: CheckContext | undefined): Result {
    if (typeof source !== 'string') {
      throw new HushgateError('bad_request', `check takes a string, not ${source === null ? 'null' : typeof source}`);
    }
    const cleanInBase = this.#base.isClean(source);
    const cleanInOverlay = this.#overlay === undefined || this.#overlay.isClean(source);
    if (!cleanInBase || !cleanInOverlay || this.#patterns.length > 0) {
      const matches = this.#match(this.#text.load(source), context);
      if (matches.length > 0) return resultOf(matches, this.#text, this.#dictionaries, this.#masker);
    }
    return { action: 'allow', text: source, hits: NO_HITS };
  }

  #match(text: FoldedText, context: CheckContext | undefined): Match[] {
    let matches = this.#matchTerms(text, context);
    if (this.#skipLinks && matches.length > 0) matches = outsideLinks(matches, text);
    if (this.#patterns.length > 0) this.#addPatterns(matches, text, context);
    if (matches.length === 0) return matches;
    const phrases = this.#findPhrases(context);
    if (phrases.length > 0) matches = outsidePhrases(matches, phrases, this.#dictionaries, text);
    matches = withoutUnpairedWords(matches, text.length);
    if (!text.plain) growToGraphemes(text.source, matches);
    return sortMatches(matches);
  }

  #matchTerms(text: FoldedText, context: CheckContext | undefined): Match[] {
    const occurrences: Occurrence[] = [];
    this.#base.findTerms(occurrences);
    this.#overlay?.findTerms(occurrences);
    const matches: Match[] = [];
    for (const occurrence of keepTightest(occurrences)) {
      const { term, profile } = occurrence.spelling;
      if (!this.#inScope(profile, context)) continue;
      matches.push({
        start: text.typedStart(occurrence.start),
        end: text.typedEnd(occurrence.end),
        term,
        profile,
        occurrence,
      });
    }
    return matches;
  }

  #addPatterns(matches: Match[], text: FoldedText, context: CheckContext | undefined): void {
    for (const { term, profile, find } of this.#patterns) {
      if (!this.#inScope(profile, context)) continue;
      for (const { start, end } of find(text)) matches.push({ start, end, term, profile, occurrence: undefined });
    }
  }

  #findPhrases(context: CheckContext | undefined): Occurrence[] {
    const phrases: Occurrence[] = [];
    this.#base.findAllowed(phrases);
    this.#overlay?.findAllowed(phrases);
    return this.#scoped ? phrases.filter(({ spelling }) => this.#inScope(spelling.profile, context)) : phrases;
  }

  #inScope({ dictionary }: Profile, context: CheckContext | undefined): boolean {
    return !this.#scoped || applies(this.#dictionaries[dictionary], context);
  }
}

/** Opens compiled dictionaries for one thread. The tables are not copied, and the cost does not grow with them. */
export function openFilter(compiled: Compiled, options: FilterOptions = {}): Filter {
  const filter = new CompiledFilter(compiled, options);
  return { check: (text, context) => filter.check(text, context) };
}
