import { HushgateError } from '../errors.ts';
import { countVisible, visibleGraphemes } from './characters/graphemes.ts';
import type { MaskOptions, Span } from './result.ts';

/** Holds a span to hide, and the replacement text of its rule if there is one. */
export interface MaskedSpan extends Span {
  replacement: string | undefined;
}

type Style = (text: string, start: number, end: number) => string;

const PREBUILT_RUNS = 32;
const NO_TAGS: readonly Span[] = [];

function styleOf(options: MaskOptions): Style {
  if (typeof options !== 'object' || options === null) {
    throw new HushgateError('bad_request', 'mask must be an object, such as { char: "#" }');
  }
  if (options.style === 'fixed') {
    const { text = '***' } = options;
    if (typeof text !== 'string') throw new HushgateError('bad_request', 'mask.text must be a string');
    return () => text;
  }
  const { style = 'full', char = '*' } = options;
  if (typeof char !== 'string' || visibleGraphemes(char).length !== 1) {
    throw new HushgateError('bad_request', `mask.char must be one character, not ${JSON.stringify(char)}`);
  }
  const runs = Array.from({ length: PREBUILT_RUNS }, (_, length) => char.repeat(length));
  const run = (length: number) => (length < PREBUILT_RUNS ? runs[length] : char.repeat(length));
  if (style === 'full') return (text, start, end) => run(countVisible(text, start, end));
  if (style !== 'keep-ends') {
    throw new HushgateError('bad_request', `mask.style must be full, keep-ends or fixed, not ${JSON.stringify(style)}`);
  }
  return (text, start, end) => {
    const graphemes = visibleGraphemes(text.slice(start, end));
    return graphemes.length <= 2 ? run(graphemes.length) : graphemes[0] + run(graphemes.length - 2) + graphemes.at(-1);
  };
}

export class Masker {
  readonly #hide: Style;

  constructor(options: MaskOptions = {}) {
    this.#hide = styleOf(options);
  }

  /**
   * Hides spans, which must be sorted by start. Overlapping spans merge, and a replacement is used only if its span
   * contains all of the others. Each of the sorted `tags` that lies inside a span stays as it is.
   */
  apply(text: string, spans: readonly MaskedSpan[], tags = NO_TAGS): string {
    let masked = '';
    let copied = 0;
    let tag = 0;
    for (let index = 0; index < spans.length; ) {
      let { start, end, replacement } = spans[index++];
      for (; index < spans.length && spans[index].start < end; index++) {
        const next = spans[index];
        if (next.end > end) replacement = next.start === start ? next.replacement : undefined;
        else if (next.end === end && next.start === start) replacement ??= next.replacement;
        end = Math.max(end, next.end);
      }
      while (tag < tags.length && tags[tag].start < start) tag++;
      const firstTag = tag;
      while (tag < tags.length && tags[tag].end <= end) tag++;
      masked += text.slice(copied, start);
      if (tag === firstTag) masked += replacement ?? this.#hide(text, start, end);
      else masked += this.#hideAround(text, { start, end, replacement }, tags.slice(firstTag, tag));
      copied = end;
    }
    return masked + text.slice(copied);
  }

  /** Hides the text between some tags as one word. A mask of another length than the word comes before all the tags. */
  #hideAround(text: string, { start, end, replacement }: MaskedSpan, tags: readonly Span[]): string {
    const pieces = [start, ...tags.map((tag) => tag.end)].map((from, at) => text.slice(from, tags[at]?.start ?? end));
    const word = pieces.join('');
    const hidden = replacement ?? this.#hide(word, 0, word.length);
    const graphemes = visibleGraphemes(hidden);
    const counts = pieces.map((piece) => countVisible(piece, 0, piece.length));
    const fits = replacement === undefined && graphemes.length === counts.reduce((sum, count) => sum + count);
    let masked = fits ? '' : hidden;
    for (let at = 0, used = 0; at < pieces.length; used += counts[at++]) {
      if (fits) masked += graphemes.slice(used, used + counts[at]).join('');
      if (at < tags.length) masked += text.slice(tags[at].start, tags[at].end);
    }
    return masked;
  }
}
