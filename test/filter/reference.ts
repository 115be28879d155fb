// The matcher that docs/matching.md describes, as slowly and plainly as it can be written: every spelling of a term
// is a regular expression, tried on every stretch of the text. It shares no code with the real one. It folds only the
// characters that texts.ts generates, and has none of the guards that excuse innocent text.
const segmenter = new Intl.Segmenter();
const LOOK_ALIKES = { 壞: '坏', '\u200b': '', '\u2063': '' };
const LEET = { a: '4@', s: '5$', t: '7+', o: '0', i: '1!|' };

const WORD = /[a-z\d]/;
const SYMBOL = '[^a-z\\d\\u4e00-\\u9fff ]';
const FILLER = '[^a-z\\d\\u4e00-\\u9fff]';

const isWord = (character = '') => WORD.test(character);
const isLetter = (character) => /[a-z]/.test(character);
const oneOf = (characters) => `[${[...characters].map((each) => `\\u{${each.codePointAt(0).toString(16)}}`).join('')}]`;

/** The visible characters of a text, folded, each with where it was typed. */
export function fold(text) {
  return [...segmenter.segment(text)].flatMap(({ segment, index }) => {
    const [first] = segment.normalize('NFKD').toLowerCase().replace(/\s/, ' ');
    const character = LOOK_ALIKES[first] ?? first;
    const capital = /^\p{Lu}/u.test(segment);
    return character === '' ? [] : [{ character, capital, start: index, end: index + segment.length }];
  });
}

function parse(written) {
  const text = written.replace(/^\*|\*$/g, '');
  const term = fold(text).map(({ character }) => character);
  return {
    text,
    term,
    closedStart: !written.startsWith('*') && isWord(term[0]),
    closedEnd: !written.endsWith('*') && isWord(term.at(-1)),
  };
}

function plainSpelling({ term, closedStart, closedEnd }) {
  return { pattern: term.map((each) => (each === ' ' ? ' +' : oneOf(each))).join(''), closedStart, closedEnd };
}

/** The term with its letter at `starred` typed as a star, and with or without spaces among its fillers. A spelling that may have spaces needs true edges, and may have another symbol for its star. */
function evasiveSpelling({ term, closedStart, closedEnd }, starred, spaces) {
  const letters = term.filter(isLetter).length;
  const fillers = `${spaces ? FILLER : SYMBOL}{0,3}`;
  const endsAtEdge = closedEnd || (spaces && isWord(term.at(-1)));
  const pieces = term.map((character, index) => {
    if (character === ' ') return ` *${FILLER}{0,3}`;
    const last = index === term.length - 1;
    const leading = term.slice(0, index).every((each) => each === character);
    const forms = character + (letters < 3 ? '' : (LEET[character] ?? ''));
    const star = `(?<![ *])\\*(?! )${spaces ? '|(?<=[a-z])(?:[#%&?^@$]|(?<![a-z]{3})[-_]|[-_](?![a-z]{3}))(?=[a-z])' : ''}`;
    const own = index === starred ? star : oneOf(last ? forms.replace('!', '') : forms);
    let repeats = `(?:${fillers}${oneOf(forms)})*`;
    if (last || leading) repeats = (!last || endsAtEdge) && (!leading || closedStart) ? `\\k<u${index}>*` : '';
    if (!isLetter(character) || term[index + 1] === character) repeats = '';
    return `(?<u${index}>${own})${repeats}${last || term[index + 1] === ' ' ? '' : fillers}`;
  });
  const startsAtEdge = closedStart || (spaces && isWord(term[0]));
  return { pattern: pieces.join(''), closedStart: startsAtEdge, closedEnd: endsAtEdge, steps: spaces ? 0 : letters };
}

function spellingsOf(parsed, evasions) {
  const { term } = parsed;
  const has = (pattern) => term.some((character) => RegExp(pattern, 'u').test(character));
  const mostlySymbols = has(SYMBOL) && !has('[坏蛋]') && term.filter(isWord).length < 2;
  if (!evasions || mostlySymbols) return [plainSpelling(parsed)];
  const inner = [...term.keys()].slice(1, -1).filter((index) => isLetter(term[index]));
  const stars = [undefined, ...(term.filter(isLetter).length < 4 ? [] : inner)];
  return stars.flatMap((starred) => [false, true].map((spaces) => evasiveSpelling(parsed, starred, spaces)));
}

/** Whether a digit or a change of case parts the term's unit `inside` from its neighbour, for a term of so many letters. */
function isStep(typed, inside, outside, letters = 0) {
  if (!isLetter(typed[inside].character)) return false;
  if (!isLetter(typed[outside].character)) return letters >= 4;
  const [before, next, after] = typed.slice(Math.min(inside, outside));
  const startsWord = !before.capital || (after !== undefined && isLetter(after.character) && !after.capital);
  return letters >= 3 && next.capital && startsWord;
}

/** Every stretch of `text` that spells the term, as `{ term, start, end }`. */
export function spansOf(written, text, { evasions }) {
  const parsed = parse(written);
  const spellings = spellingsOf(parsed, evasions).map((each) => ({ ...each, regex: RegExp(`^${each.pattern}$`, 'u') }));
  const typed = fold(text);
  const characters = typed.map(({ character }) => character);
  const spans = [];
  for (let start = 0; start < typed.length; start++) {
    for (let end = start + 1; end <= typed.length; end++) {
      const stretch = characters.slice(start, end).join('');
      const isEdge = (inside, outside, steps) =>
        !isWord(characters[outside]) ||
        text[typed[Math.max(inside, outside)].start - 1] === '\u2063' ||
        isStep(typed, inside, outside, steps);
      const fits = ({ regex, closedStart, closedEnd, steps }) =>
        (!closedStart || isEdge(start, start - 1, steps)) &&
        (!closedEnd || isEdge(end - 1, end, steps)) &&
        regex.test(stretch);
      if (spellings.some(fits)) spans.push({ term: parsed.text, start: typed[start].start, end: typed[end - 1].end });
    }
  }
  return spans;
}

/** The terms that are typed as written and lack an edge, but lead through other terms, or through `hits`, to two edges. */
export function runTogether(terms, text, hits) {
  const typed = fold(text);
  const joins = (term) => /^[a-z]{3,}$/.test(term);
  const pieces = terms
    .map(parse)
    .filter(({ text }) => joins(text))
    .flatMap((parsed) => spansOf(`*${parsed.text}*`, text, { evasions: false }).map((span) => ({ ...parsed, span })));
  const before = ({ start }) => typed.findLast(({ end }) => end <= start);
  const after = ({ end }) => typed.find(({ start }) => start >= end);
  const whole = hits.filter(({ term }) => joins(term));
  const begins = ({ span, closedStart }) =>
    !closedStart ||
    !isWord(before(span)?.character) ||
    whole.some(({ end }) => end === before(span).end) ||
    pieces.some((other) => other.span.end === before(span).end && begins(other));
  const finishes = ({ span, closedEnd }) =>
    !closedEnd ||
    !isWord(after(span)?.character) ||
    whole.some(({ start }) => start === after(span).start) ||
    pieces.some((other) => other.span.start === after(span).start && finishes(other));
  return pieces.filter((piece) => begins(piece) && finishes(piece)).map(({ span }) => span);
}

/** The markup that texts.ts generates. It maps what is typed to what is shown, and to what is read if it is not drawn. */
export const MARKUP = {
  '<s>': ['\u2063', '   '],
  '</s>': ['\u2063', '    '],
  '[i]': ['\u2063', '   '],
  '§a': ['\u2063', '§a'],
  '&#97;': ['a', '_____'],
  '<@55555>': [' ', '        '],
};

/** Every stretch that spells the term, without evasions, in either reading of a text that is given as a list of pieces. */
export function spansInReadings(written, pieces) {
  const readingOf = (side) => pieces.map((piece) => MARKUP[piece]?.[side] ?? piece).join('');
  // Each piece is shown as one character.
  const typedAt = (index) => pieces.slice(0, index).join('').length;
  const shown = spansOf(written, readingOf(0), { evasions: false });
  return [
    ...spansOf(written, readingOf(1), { evasions: false }),
    ...shown.map(({ term, start, end }) => ({ term, start: typedAt(start), end: typedAt(end) })),
  ];
}

/** The text with a star for each visible character that some span covers. */
export function mask(text, spans) {
  const pieces = [...segmenter.segment(text)].map(({ segment, index }) => {
    if (!spans.some(({ start, end }) => start <= index && index < end)) return segment;
    return segment === '\u200b' ? '' : '*';
  });
  return pieces.join('');
}
