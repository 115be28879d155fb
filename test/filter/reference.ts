// The matcher that docs/matching.md describes, as slowly and plainly as it can be written: every spelling of a term
// is a regular expression, tried on every stretch of the text. It shares no code with the real one. It folds only the
// characters that texts.ts generates, and has none of the guards that excuse innocent text.
const segmenter = new Intl.Segmenter();
const LOOK_ALIKES = { 壞: '坏', '\u200b': '' };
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
    return character === '' ? [] : [{ character, start: index, end: index + segment.length }];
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

/** The term with its letter at `starred` typed as a star, and with or without spaces among its fillers. */
function evasiveSpelling({ term, closedStart, closedEnd }, starred, spaces) {
  const letters = term.filter(isLetter).length;
  const fillers = `${spaces ? FILLER : SYMBOL}{0,3}`;
  const endsAtEdge = closedEnd || (spaces && isWord(term.at(-1)));
  const pieces = term.map((character, index) => {
    if (character === ' ') return ` *${FILLER}{0,3}`;
    const last = index === term.length - 1;
    const leading = term.slice(0, index).every((each) => each === character);
    const forms = character + (letters < 3 ? '' : (LEET[character] ?? ''));
    const own = index === starred ? '(?<![ *])\\*(?! )' : oneOf(last ? forms.replace('!', '') : forms);
    let repeats = `(?:${fillers}${oneOf(forms)})*`;
    if (last || leading) repeats = (!last || endsAtEdge) && (!leading || closedStart) ? `\\k<u${index}>*` : '';
    if (!isLetter(character) || term[index + 1] === character) repeats = '';
    return `(?<u${index}>${own})${repeats}${last || term[index + 1] === ' ' ? '' : fillers}`;
  });
  return { pattern: pieces.join(''), closedStart: closedStart || (spaces && isWord(term[0])), closedEnd: endsAtEdge };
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
      const fits = ({ regex, closedStart, closedEnd }) =>
        !(closedStart && isWord(characters[start - 1])) &&
        !(closedEnd && isWord(characters[end])) &&
        regex.test(stretch);
      if (spellings.some(fits)) spans.push({ term: parsed.text, start: typed[start].start, end: typed[end - 1].end });
    }
  }
  return spans;
}

/** The text with a star for each visible character that some span covers. */
export function mask(text, spans) {
  const pieces = [...segmenter.segment(text)].map(({ segment, index }) => {
    if (!spans.some(({ start, end }) => start <= index && index < end)) return segment;
    return segment === '\u200b' ? '' : '*';
  });
  return pieces.join('');
}
