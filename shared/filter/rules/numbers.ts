// Finds long numbers, such as telephone numbers and the ids of messengers.
import type { FoldedText } from '../characters/folded-text.ts';
import { CODE, DIGIT, FILLER, JOINED, UNSPACED } from '../characters/unit.ts';
import { MAX_FILLERS } from '../matching/evasion-matcher.ts';
import type { Span } from '../result.ts';

export const DEFAULT_MIN_DIGITS = 8;
/** These are the everyday, spoken and bankers' forms of Chinese digits, as they fold, with their values. */
const CHINESE_DIGITS = new Map(
  ['〇零', '一幺壹', '二两贰', '三叁', '四肆', '五伍', '六陆', '七柒', '八捌', '九玖'].flatMap((forms, value) =>
    [...forms].map((form) => [form.charCodeAt(0), String(value)] as const),
  ),
);

const [YEAR, MONTH, DAY] = [String.raw`(?:19|20)\d\d`, '(?:0?[1-9]|1[0-2])', String.raw`(?:0?[1-9]|[12]\d|3[01])`];
const WHOLE = String.raw`-?(?:0|[1-9]\d{0,4})(?:\.\d{1,8})?`;
/** Each of these is an everyday use of digits. It counts only if no further group of digits is attached to it. */
const EVERYDAY_FORMS = [
  // These are times, dates and ranges of years.
  String.raw`(?:[0-2]?\d(?::[0-5]\d){1,2}(?:\.\d{1,3})?[-~]?){1,2}`,
  `(?:(?:${YEAR}[-/.]${MONTH}[-/.]${DAY}|${DAY}[-/.]${DAY}[-/.]${YEAR})[-~]?){1,2}`,
  `${YEAR} ?[-~/] ?${YEAR}`,
  // These are amounts, and ranges of amounts.
  String.raw`(?:[1-9]\d{0,2}(?:(?:,\d{3}){1,5}|(?:[.']\d{3}){1,5}|(?: \d{3}){0,3} 000)(?:[.,]\d\d?)?[-~/]?){1,2}`,
  // These are coordinates. Without a comma, a sign or a short height, they look like a telephone number.
  String.raw`(?<!\d,? )${WHOLE}(?:(?:, ?| \/ )${WHOLE}){1,2}(?!,? \d)`,
  String.raw`(?<!\d )(?:${WHOLE} -?\d\d? ${WHOLE}|(?=[\d. ]{0,24}(?<!\d)-\d)${WHOLE}(?: ${WHOLE}){1,2})(?! \d)`,
  String.raw`-?\d{1,3}\.\d{3,8} -?\d{1,3}\.\d{3,8}`,
  // These are cheers and round numbers, such as 233333333, 666 666 666 and 12121212.
  String.raw`\d?(\d)\1{5,}|(?<!\d )(\d)\2{2,9}(?: \2{3,9})+(?! \d)|(\d\d)\3{3,}`,
];
const EVERYDAY = new RegExp(String.raw`(?<!\d[-.,:/']?)(?:${EVERYDAY_FORMS.join('|')})(?![-.,:/']?\d)`, 'g');
const DIGITS = /\d(?:[^\dx]*\d)*/g;

export const isDigit = (unit: number) => unit & DIGIT || (unit & UNSPACED && CHINESE_DIGITS.has(unit & CODE));

/** Returns the parts of a run of digits and fillers that are long enough when its everyday forms are left out. */
function withoutEverydayForms(text: FoldedText, { start, end }: Span, minDigits: number): Span[] {
  const first = text.before(start) & FILLER ? start - 1 : start;
  const characters = Array.from(text.units.subarray(first, end), (unit) => {
    const code = unit & CODE;
    return code < 0x80 ? String.fromCharCode(code) : (CHINESE_DIGITS.get(code) ?? '#');
  });
  const rest = characters.join('').replace(EVERYDAY, (form) => 'x'.repeat(form.length));
  return [...rest.matchAll(DIGITS)]
    .filter(([digits]) => digits.replace(/\D/g, '').length >= minDigits)
    .map(({ 0: digits, index }) => text.typedSpan(first + index, first + index + digits.length));
}

export function findNumbers(text: FoldedText, minDigits = DEFAULT_MIN_DIGITS): Span[] {
  const { units, length } = text;
  const runs: Span[] = [];
  for (let at = 0, start = 0, end = 0, digits = 0, fillers = 0; at <= length; at++) {
    const unit = units[at];
    if (isDigit(unit)) {
      if (digits++ === 0) start = at;
      end = at + 1;
      fillers = 0;
    } else if ((unit & FILLER) === 0 || ((unit & JOINED) === 0 && ++fillers > MAX_FILLERS)) {
      if (digits >= minDigits) runs.push({ start, end });
      digits = 0;
    }
  }
  return runs.flatMap((run) => withoutEverydayForms(text, run, minDigits));
}
