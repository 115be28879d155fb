import fc from 'fast-check';
import { expect, test } from 'vitest';
import { excerptOf, plainText, runsOf } from '../../gateway/console/ui/text-pieces.ts';

const tags = (text) => [...text].map((letter) => String.fromCodePoint(0xe0000 + letter.charCodeAt(0))).join('');

test.each([
  ['a right-to-left override', 'photo\u202Egnp.exe', 'photo[U+202E]gnp.exe'],
  ['an unclosed isolate', '\u2067abc', '[U+2067]abc'],
  ['a run of one character', `a${'\u200B'.repeat(40)}b`, 'a[U+200B ×40]b'],
  ['a mixed run', 'a\u200B\u00AD\uFEFFb', 'a[U+200B +2]b'],
  ['blank letters', '\u3164 \u2800', '[U+3164] [U+2800]'],
  ['controls', 'a\0b\x1b[2Jc\rd', 'a[U+0000]b[U+001B][2Jc[U+000D]d'],
  ['half a surrogate pair', 'a\uD83Db', 'a[U+D83D]b'],
  ['a joiner between Latin letters', 'da\u200Drn', 'da[U+200D]rn'],
  ['a sentence hidden in tag characters', `🏴${tags('hidden text')}\u{E007F}`, '🏴[U+E0068 +11]'],
  ['a tower of marks', `z${'\u0301'.repeat(30)}`, `z${'\u0301'.repeat(4)}[U+0301 ×26]`],
  ['a wall of blank lines', `hi${'\n'.repeat(400)}darn`, 'hi[↵ ×400]darn'],
  ['blank lines that hold spaces', `hi${'\n \u3000\r'.repeat(9)}\ndarn`, 'hi[↵ ×10]darn'],
  ['a wall of wide spaces', `hi${'\u3000'.repeat(900)}darn`, 'hi[U+3000 ×900]darn'],
])('%s is named', (_, text, shown) => expect(plainText(text)).toBe(shown));

test.each([
  ['line ends and tabs', 'a\nb\r\nc\td'],
  ['a blank line between paragraphs', 'a\n\nb'],
  ['markup', '<img src=x onerror=alert(1)> &amp;'],
  ['emoji', '👨‍👩‍👧 ❤️ 👍🏽 1️⃣ 🏳️‍🌈 🇯🇵'],
  ["Scotland's flag", `🏴${tags('gbsct')}\u{E007F}`],
  ['Persian, which spells with a non-joiner', 'می\u200Cخواهم'],
  ['Hindi, Thai and Vietnamese marks', 'नमस्ते สวัสดีที่นี่ Vie\u0323\u0302t'],
])('%s stay as typed', (_, text) => expect(plainText(text)).toBe(text));

test('no text keeps a character that steers its neighbours', () => {
  const parts = fc.constantFrom(
    'a',
    'ب',
    '🏴',
    '❤',
    '\u200D',
    '\uFE0F',
    '\u0301',
    '\n',
    '\r',
    '\u202E',
    '\u2066',
    '\u061C',
  );
  const property = (text) => !/\p{Bidi_Control}/u.test(plainText(text));
  fc.assert(fc.property(fc.string({ unit: parts, maxLength: 20 }), property), { numRuns: 2000 });
});

test('overlapping hits make one mark, and neighbours two', () => {
  const spans = [
    { start: 6, end: 8 },
    { start: 1, end: 4 },
    { start: 2, end: 3 },
    { start: 3, end: 6 },
  ];
  const runs = runsOf('abcdefghi', spans).map(({ marked, pieces }) => [marked, pieces[0].text]);
  expect(runs).toEqual([
    [false, 'a'],
    [true, 'bcdef'],
    [true, 'gh'],
    [false, 'i'],
  ]);
});

test('an excerpt keeps a late hit in view, and cuts no character in half', () => {
  const before = `${'😀'.repeat(300)} `;
  const hits = [before.length, before.length + 605].map((start) => ({ start, end: start + 4 }));
  const { text, spans } = excerptOf(`${before}darn ${'😀'.repeat(300)}heck`, hits);
  expect(text).toMatch(/^…😀{12} darn 😀+…$/u);
  expect(spans.map(({ start, end }) => text.slice(start, end))).toEqual(['darn']);
  expect(excerptOf('oh darn', [{ start: 3, end: 7 }])).toEqual({ text: 'oh darn', spans: [{ start: 3, end: 7 }] });
});
