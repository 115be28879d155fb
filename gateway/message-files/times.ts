// Reads the times of a log. The unit of a number and the order of day and month are decided once for a whole column.
import { excerpt, refuse, type Warnings } from '../../shared/dictionary/readers/fault.ts';

export const TIME_FORMATS = ['s', 'ms', 'dmy', 'mdy'] as const;
/** `s` and `ms` are the unit of a number. `dmy` and `mdy` are the order of a date such as 01/02/2026. */
export type TimeFormat = (typeof TIME_FORMATS)[number];

export interface WrittenTime {
  where: string;
  text: string;
}

interface TimeHints {
  format?: TimeFormat | undefined;
  header?: string | undefined;
}

const DAY_MS = 86_400_000;
const SPREADSHEET_DAYS_TO_1970 = 25_569;
const UNIT_IN_HEADER = /^at$|ms\W*$|milli|sec|秒/i;
const NUMBER = /^-?\d+([.,]\d+)?(e\+?\d+)?$/i;
const GROUPED_NUMBER = /^\d{1,3}([,.' ])\d{3}(\1\d{3})+$/;
/** A spreadsheet shortens a long number to a form such as 1.76723E+12, which is wrong by hours. */
const ROUNDED_NUMBER = /^\d([.,]\d{1,7})?e\+?(0?9|1\d)$/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(\d\d)(Z?)$/;
const YEAR_FIRST = /^(\d{4})\s*[-/.年]\s*(\d\d?)\s*[-/.月]\s*(\d\d?)日?/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?!\d)/;
const CLOCK =
  /^[T\s,]*(上午|下午)?\s*(\d{1,3}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*([ap]\.?m\.?)?\s*(?:Z|UTC|GMT)?\s*(?:([+-])(\d\d?):?(\d\d)?)?$/i;
const MONTH_NAME = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b/i;

/** A spreadsheet counts days. These numbers are the years from 2000 to 2099. */
const isSpreadsheetDate = (days: number) => days >= 36_526 && days < 73_051;

function normalized(text: string): string {
  const bare = text
    .normalize('NFKC')
    .trim()
    .replace(/^\[(.*)\]$/, '$1');
  return GROUPED_NUMBER.test(bare) ? bare.replace(/\D/g, '') : bare.replace(COMPACT, '$1-$2-$3 $4:$5:$6$7');
}

/** Returns the milliseconds since midnight in UTC, or NaN. */
function clockMs(text: string): number {
  const [, chineseHalf, hours, minutes, seconds = '0', half = chineseHalf, sign, zoneHours = 0, zoneMinutes = 0] =
    CLOCK.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (/^[p下]/i.test(half) ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  if (Number(minutes) > 59) return Number.NaN;
  return Math.round(((hour * 60 + Number(minutes) - zone) * 60 + Number(seconds.replace(',', '.'))) * 1000);
}

function dateMs(year: number, month: number, day: number, clock: string): number {
  const midnight = Date.UTC(year < 100 ? 2000 + year : year, month - 1, day);
  if (month < 1 || month > 12 || new Date(midnight).getUTCDate() !== day) return Number.NaN;
  return midnight + (clock === '' ? 0 : clockMs(clock));
}

/** Returns the time that a date or a time of day stands for, or NaN. A time without a zone is taken as UTC. */
function calendarMs(text: string, isDayFirst: boolean): number {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return dateMs(Number(iso[1]), Number(iso[2]), Number(iso[3]), text.slice(iso[0].length));
  const local = YEAR_LAST.exec(text);
  if (local) {
    const [day, month] = isDayFirst ? [local[1], local[3]] : [local[3], local[1]];
    return dateMs(Number(local[4]), Number(month), Number(day), text.slice(local[0].length));
  }
  if (text.length > 60 || !MONTH_NAME.test(text) || !/\d\W+\w+\W+\d|\d\W+\d{4}/.test(text)) return clockMs(text);
  return Date.parse(/(Z|UTC|GMT|[ECMP][SD]T|\s[+-]\d{4})\b/.test(text) ? text : `${text} UTC`);
}

/** Tells whether a cell is a date, a time of day, or a number of seconds or milliseconds since 1970. */
export function looksLikeTime(cell: string): boolean {
  const text = normalized(cell);
  if (NUMBER.test(text)) return /^1\d{9}(\d{3})?(\.\d+)?$/.test(text);
  return [true, false].some((isDayFirst) => !Number.isNaN(calendarMs(text, isDayFirst)));
}

/** Returns how many milliseconds one unit of a column's numbers is. */
function unitMs(numbers: number[], { format, header = '' }: TimeHints, warnings: Warnings): number {
  if (format === 's' || format === 'ms') return format === 's' ? 1000 : 1;
  // A number that counts from 1970 shows its unit by its size: nanoseconds, microseconds, milliseconds or seconds.
  const middle = numbers[numbers.length >> 1];
  const unit = [1e-6, 1e-3, 1, 1000].find((each) => middle * each > 6e11);
  if (unit !== undefined) return unit;
  if (/^at$|ms\W*$|milli|毫秒/i.test(header.trim())) return 1;
  if (!/sec|秒/i.test(header)) {
    warnings.add('unit', () => 'the times are read as seconds; if they are milliseconds, use --time-format ms');
  }
  return 1000;
}

function isDayFirstIn(times: WrittenTime[], format: TimeFormat | undefined): boolean {
  if (format === 'dmy' || format === 'mdy') return format === 'dmy';
  const dates = times.map(({ text }) => YEAR_LAST.exec(text)).filter((date) => date !== null);
  if (dates.some(([, first, mark]) => Number(first) > 12 || mark === '.')) return true;
  if (dates.some(([, , , second]) => Number(second) > 12)) return false;
  const unclear = dates.find(([, first, , second]) => Number(first) !== Number(second));
  if (!unclear) return true;
  refuse(
    `it is unclear whether ${excerpt(unclear[0])} has the day or the month first: use --time-format dmy or mdy`,
    times.find(({ text }) => text === unclear.input)?.where,
  );
}

/** Converts a column of times to milliseconds. */
export function readTimes(written: WrittenTime[], hints: TimeHints, warnings: Warnings): number[] {
  const times = written.map(({ where, text }) => ({ where, text: normalized(text) }));
  if (times.length > 0 && NUMBER.test(times[0].text)) {
    const rounded = times.every(({ text }) => ROUNDED_NUMBER.test(text)) && times[0];
    if (rounded)
      refuse(`a spreadsheet has rounded the time ${excerpt(rounded.text)}: export it in full`, rounded.where);
    const numbers = times.map(({ where, text }) => {
      if (!NUMBER.test(text)) refuse(`the time ${excerpt(text)} is not a number, as the first time is`, where);
      return Number(text.replace(',', '.'));
    });
    if (!hints.format && !UNIT_IN_HEADER.test(hints.header ?? '') && numbers.every(isSpreadsheetDate)) {
      warnings.add(
        'unit',
        () => "the times are read as a spreadsheet's dates; if they are seconds, use --time-format s",
      );
      return numbers.map((days) => Math.round(((days - SPREADSHEET_DAYS_TO_1970) * DAY_MS) / 1000) * 1000);
    }
    const unit = unitMs(numbers, hints, warnings);
    return numbers.map((number) => Math.round(number * unit));
  }

  const isDayFirst = isDayFirstIn(times, hints.format);
  let [days, previous] = [0, 0];
  return times.map(({ where, text }) => {
    const ms = calendarMs(text, isDayFirst);
    if (Number.isNaN(ms)) refuse(`${excerpt(text)} is not a time; write it like 2026-01-31 18:05:00`, where);
    if (!CLOCK.test(text)) return ms;
    // A log that has only times of day has passed midnight when its clock goes far back.
    if (previous - ms > DAY_MS / 2) days++;
    previous = ms;
    return days * DAY_MS + ms;
  });
}
