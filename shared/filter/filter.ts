import { HushgateError } from '../errors.ts';
import { ENTRY_MASK } from './automaton/layout.ts';
import { FoldedText } from './characters/folded-text.ts';
import { ceilToGrapheme, floorToGrapheme } from './characters/graphemes.ts';
import type { Amended, Compiled } from './compile.ts';
import { Masker } from './mask.ts';
import type { Find } from './matching/find.ts';
import { Searcher } from './matching/searcher.ts';
import { tighten } from './matching/tighten.ts';
import type { CheckContext, Filter, FilterOptions, Hit, Result } from './result.ts';
import { Allowed } from './rules/allow.ts';
import { DETECTORS } from './rules/detect.ts';
import { isPairWord, pairUp } from './rules/pair.ts';
import { openPattern, type Pattern } from './rules/patterns.ts';
import { applies } from './rules/scope.ts';
import { readPatterns } from './tables/read.ts';
import { type Match, resultOf, sortSpans } from './verdict.ts';

export type { Action, CheckContext, Filter, FilterOptions, Hit, MaskOptions, Result, RuleAction } from './result.ts';

const NO_HITS = Object.freeze([]) as unknown as Hit[];

class CompiledFilter {
  private readonly text = new FoldedText();
  private readonly dictionaries: readonly Amended[];
  private readonly base: Searcher;
  private readonly overlay: Searcher | undefined;
  private readonly patterns: Pattern[];
  private readonly masker: Masker;
  private readonly skipLinks: boolean;
  private readonly scoped: boolean;
  /** Empty between checks. */
  private readonly finds: Find[] = [];

  constructor({ dictionaries, base, overlay }: Compiled, options: FilterOptions) {
    this.dictionaries = dictionaries;
    this.base = new Searcher(base, dictionaries, this.text, 0);
    this.overlay = overlay && new Searcher(overlay, [], this.text, ENTRY_MASK + 1);
    const kept = readPatterns(base).filter(
      ({ profile, key }) => !this.base.spellings.isRemoved(profile.dictionary, key),
    );
    this.patterns = [...kept, ...(overlay ? readPatterns(overlay) : [])].map(openPattern);
    this.masker = new Masker(options.mask);
    this.skipLinks = options.skipLinks === true;
    this.scoped = dictionaries.some(({ rooms, exempt }) => rooms?.length || exempt?.length);
  }

  check(source: string, context: CheckContext | undefined): Result {
    if (typeof source !== 'string')
      throw new HushgateError('bad_request', `check takes a string, not ${typeof source}`);
    let clean = this.base.isClean(source);
    if (this.overlay !== undefined && !this.overlay.isClean(source)) clean = false;
    const matches = clean && this.patterns.length === 0 ? undefined : this.match(source, context);
    if (matches === undefined || matches.length === 0) return { action: 'allow', text: source, hits: NO_HITS };
    return resultOf(matches, this.text, this.dictionaries, this.masker);
  }

  private match(source: string, context: CheckContext | undefined): Match[] | undefined {
    const { text, finds } = this;
    text.load(source);
    this.base.findTerms(finds);
    this.overlay?.findTerms(finds);
    if (finds.length === 0 && this.patterns.length === 0) return undefined;

    let matches = this.placeFinds(context);
    const anyPairs = matches.some(({ find }) => find !== undefined && isPairWord(find));
    sortSpans(matches);
    if (this.skipLinks && matches.length > 0) matches = this.outsideLinks(matches);
    if (this.patterns.length > 0) this.addPatterns(matches, context);
    if (matches.length > 0) matches = this.notAllowed(matches, context);
    return anyPairs ? this.paired(matches) : matches;
  }

  private inScope(dictionary: number, context: CheckContext | undefined): boolean {
    return !this.scoped || applies(this.dictionaries[dictionary], context);
  }

  private placeFinds(context: CheckContext | undefined): Match[] {
    const { text, finds } = this;
    const matches: Match[] = [];
    for (const find of finds.some(({ parts }) => parts !== undefined) ? tighten(finds) : finds) {
      const { term, profile } = find.spelling;
      if (!this.inScope(profile.dictionary, context)) continue;
      const start = text.plain ? find.start : floorToGrapheme(text.source, text.typedStart(find.start));
      const end = text.plain ? find.end : ceilToGrapheme(text.source, text.typedEnd(find.end));
      matches.push({ start, end, replacement: profile.replacement, term, profile, find });
    }
    while (finds.length > 0) finds.pop();
    return matches;
  }

  private outsideLinks(matches: Match[]): Match[] {
    const links = DETECTORS.link(this.text);
    let next = 0;
    return matches.filter(({ start, end }) => {
      while (next < links.length && links[next].end <= start) next++;
      return next === links.length || start < links[next].start || end > links[next].end;
    });
  }

  private addPatterns(matches: Match[], context: CheckContext | undefined): void {
    for (const { term, profile, find } of this.patterns) {
      if (!this.inScope(profile.dictionary, context)) continue;
      for (const { start, end } of find(this.text)) {
        matches.push({ start, end, replacement: profile.replacement, term, profile, find: undefined });
      }
    }
    sortSpans(matches);
  }

  private notAllowed(matches: Match[], context: CheckContext | undefined): Match[] {
    const { finds } = this;
    this.base.findAllowed(finds);
    this.overlay?.findAllowed(finds);
    if (finds.length === 0) return matches;
    const phrases = finds.splice(0).filter(({ spelling }) => this.inScope(spelling.profile.dictionary, context));
    const allowed = new Allowed(phrases, this.dictionaries, this.text);
    return matches.filter(({ start, end, profile, find }) => !allowed.covers(start, end, profile.dictionary, find));
  }

  private paired(matches: Match[]): Match[] {
    const words = matches.flatMap(({ find }) => (find !== undefined && isPairWord(find) ? [find] : []));
    const paired = pairUp(words, this.text.length);
    return matches.filter(({ find }) => find === undefined || !isPairWord(find) || paired.has(find));
  }
}

/** Opens compiled dictionaries for one thread. The tables are not copied, and the cost does not grow with them. */
export function openFilter(compiled: Compiled, options: FilterOptions = {}): Filter {
  const filter = new CompiledFilter(compiled, options);
  return { check: (text, context) => filter.check(text, context) };
}
