// Seeded generators. The alphabets are tiny, so that terms overlap, share prefixes and nearly match all the time.
import fc from 'fast-check';

/** Set FUZZ=n for a run n times as long, with a fresh seed. A failure prints the seed that repeats it. */
export function runs(count) {
  const times = Number(process.env.FUZZ ?? 0);
  return times > 0 ? { numRuns: count * times } : { numRuns: count, seed: 7450 };
}

const joined = (unit, minLength, maxLength) =>
  fc.array(unit, { minLength, maxLength, size: 'max' }).map((units) => units.join(''));
const anyOf = (characters) => fc.constantFrom(...characters);

const DISGUISES = {
  a: ['A', 'ａ', 'á', 'a\u0301\u0316', '𝐚', '4', '@'],
  s: ['S', 'ⓢ', '5', '$'],
  t: ['T', '7', '+'],
  o: ['ö', '0'],
  i: ['I', '1', '!', '|'],
  坏: ['壞'],
  ' ': ['\t', '  ', '-', '', ' _'],
};
const FILLERS = [' ', ' ', '.', '#', '*', '$', '!', '@', '😀', '\u200b'];
const MARKDOWN = /(\*\*|\|\||__).+\1/;
const NOISE = [...'astoik坏蛋5', ...FILLERS];

const word = fc.oneof(
  { weight: 5, arbitrary: joined(anyOf('aasstoik'), 1, 5) },
  { weight: 1, arbitrary: joined(anyOf('坏蛋'), 1, 3) },
  { weight: 1, arbitrary: joined(anyOf('ask坏蛋5.$😀'), 1, 4) },
);
const phrase = fc.oneof(
  { weight: 5, arbitrary: word },
  { weight: 1, arbitrary: fc.tuple(word, word).map((words) => words.join(' ')) },
);
const wildcard = fc.constantFrom('', '', '*');

// Host names have rules of their own, so no term is one.
export const term = fc
  .tuple(wildcard, phrase, wildcard)
  .map((parts) => parts.join(''))
  .filter((written) => !/^[^*]+\.[a-z]{2,}$/.test(written));
export const terms = fc.array(term, { minLength: 1, maxLength: 6 });

/** A term as someone who wants it past a filter would type it, or nearly so. */
function disguised(written) {
  const characters = [...written.replaceAll('*', '')].map((character) => {
    const form = anyOf([character, ...(DISGUISES[character] ?? [])]);
    return fc.oneof(
      { weight: 8, arbitrary: fc.constant(character) },
      { weight: 4, arbitrary: form },
      { weight: 2, arbitrary: joined(form, 0, 3) },
      { weight: 3, arbitrary: fc.tuple(form, joined(anyOf(FILLERS), 1, 4)).map((parts) => parts.join('')) },
      { weight: 1, arbitrary: fc.constant('*') },
    );
  });
  return fc.tuple(...characters).map((parts) => parts.join(''));
}

/** Text made of these terms in disguise, and of noise. */
export function textNear(written) {
  return joined(fc.oneof(anyOf(written).chain(disguised), joined(anyOf(NOISE), 1, 3), fc.constant(' ')), 0, 5).filter(
    (text) => !MARKDOWN.test(text),
  );
}

/** A list of pieces, which are the characters of these terms with noise and with pieces of `markup` between them. */
export function piecesNear(written, markup) {
  const extra = fc.array(fc.oneof(anyOf(markup), anyOf(markup), anyOf('sak ')), { maxLength: 2 });
  const marked = (term) =>
    fc.tuple(
      ...[...term.replace(/[*😀]/gu, '')].map((each) =>
        fc.oneof(
          fc.constant(each),
          extra.map((more) => [each, ...more]),
        ),
      ),
    );
  return fc.array(fc.oneof(anyOf(written).chain(marked), extra), { maxLength: 4 }).map((parts) => parts.flat(2));
}

/** What breaks careless offsets: joined emoji, flags, marks, lone surrogates, letters that fold to several. */
const AWKWARD = [
  '👨‍👩‍👧',
  '👍🏽',
  '🇩🇪',
  '🇦',
  '\u0301',
  '\u200d',
  '\ufe0f',
  '\ud83d',
  '\udc00',
  'ﬆ',
  'ß',
  '㎰',
  '\r\n',
  'ก้',
  '각',
  'ᅡ',
  'ﾞ',
  'कि',
  '\u0600',
];

export function awkwardTextNear(written) {
  const noise = fc.oneof(anyOf(AWKWARD), fc.string({ unit: 'binary', maxLength: 2 }));
  const insertions = fc.array(fc.tuple(fc.nat(), noise), { maxLength: 6 });
  return fc.tuple(textNear(written), insertions).map(([text, inserts]) =>
    inserts.reduce((sum, [place, insert]) => {
      const at = place % (sum.length + 1);
      return sum.slice(0, at) + insert + sum.slice(at);
    }, text),
  );
}

/** Terms, and several texts near them. */
export function scenes(textOf = textNear) {
  return terms.chain((written) =>
    fc.tuple(fc.constant(written), fc.array(textOf(written), { minLength: 4, maxLength: 4 })),
  );
}
