// HTML has over 2,000 named entities. These are the ones that can be a letter of a word, or stand between two letters.
const NAMED = new Map(
  Object.entries({
    amp: '&',
    lt: '<',
    gt: '>',
    quot: '"',
    apos: "'",
    rsquo: '’',
    nbsp: ' ',
    ensp: ' ',
    emsp: ' ',
    thinsp: ' ',
    hairsp: ' ',
    shy: '\u00ad',
    zwj: '\u200d',
    zwnj: '\u200c',
    lrm: '\u200e',
    rlm: '\u200f',
    ZeroWidthSpace: '\u200b',
    NoBreak: '\u2060',
    period: '.',
    commat: '@',
    dollar: '$',
    excl: '!',
    ast: '*',
    sol: '/',
    colon: ':',
    szlig: 'ß',
    oslash: 'ø',
    Oslash: 'Ø',
  }),
);
const MARKS = new Map(
  Object.entries({
    acute: '\u0301',
    grave: '\u0300',
    circ: '\u0302',
    tilde: '\u0303',
    uml: '\u0308',
    ring: '\u030a',
    caron: '\u030c',
    cedil: '\u0327',
    // These three endings name a letter in a mathematical font.
    opf: '',
    fr: '',
    scr: '',
  }),
);

/** Returns the text of an entity, given without its `&` and `;`. Returns undefined for an unknown one. */
export function decodeEntity(name: string): string | undefined {
  if (name.startsWith('#')) {
    const code = Number(`0${name.slice(1)}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
  }
  const mark = MARKS.get(name.slice(1));
  return NAMED.get(name) ?? (mark === undefined ? undefined : (name[0] + mark).normalize('NFC'));
}
