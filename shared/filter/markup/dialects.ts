// Each kind of markup is one row here. The matcher knows none of them: it reads the texts that `readings.ts` makes.
import { EDGE } from '../characters/folded-text.ts';
import { isOrdinary } from '../guards/ordinary-words.ts';
import { BORROWED_LETTERS, borrowedLetter } from './borrowed-letters.ts';
import { decodeEntity } from './entities.ts';
import { composeJamo, JAMO_CONSONANTS, LOOSE_JAMO } from './jamo.ts';

/** Describes one piece of markup. */
export interface Token {
  /** This is what a chat that knows the markup shows in its place. It is EDGE if nothing is shown. */
  shown: string;
  /** This is what is checked in case the chat shows the markup as typed. It has the length of the typed markup. */
  plain: string;
  /** This is true if a mask must leave the markup whole. */
  isTag?: true;
}

export interface Dialect {
  /** The markup begins with one of these characters. */
  openers: string;
  /** This expression is sticky. Its repeats are bounded or stop at the next opener, which keeps the time linear. */
  pattern: RegExp;
  /** If the openers are common in ordinary text, this rules most of them out faster than `pattern` does. */
  mayBeAt?: ((text: string, at: number) => unknown) | undefined;
  /** Returns undefined if the match is not markup after all. */
  read(match: RegExpExecArray): Token | undefined;
}

const TAG_NAMES = `a abbr align alpha b big blockquote bold br center cite code color colour del div em email font
  gradient h[1-6] hr i img indent ins italic kbd li link list mark material noparse obfuscated ol p pre q quote rainbow
  reset s size small span spoiler sprite strike strikethrough strong style sub sup table td th tr tt u ul underlined url
  voffset aqua black blue gold gray green red white yellow`.replace(/\s+/g, '|');
const IS_TAG_NAME = new RegExp(`^(?:${TAG_NAMES})$`, 'i');
const BREAKS_LINE = /^(?:br|p|div|li|hr|tr|td|th|h[1-6]|blockquote)$/i;
/** A colour or a size is part of its tag. Any other value may hold words or a link, so it is still checked. */
const STYLE_VALUE = /^=["']?(?:#[\da-f]{3,8}|[+-]?\d{1,3}(?:%|px|em)?)["']?$/i;
const WORD_AHEAD = /[a-z]{3,20}/iy;

const isBeforeAscii = (text: string, at: number) => at + 1 < text.length && text.charCodeAt(at + 1) < 0x80;
const isDoubled = (text: string, at: number) => text.startsWith(text[at], at + 1);

const blank = (text: string) => ' '.repeat(text.length);
const invisible = ([typed]: RegExpExecArray): Token => ({ shown: EDGE, plain: typed, isTag: true });
const neverText = ([typed]: RegExpExecArray): Token => ({ shown: EDGE, plain: blank(typed), isTag: true });

/** A word in angle brackets may be a tag that the chat hides, or a word that it shows, so both are checked. */
function readTag({ 0: typed, 1: open, 2: name, 3: value = '', 4: close }: RegExpExecArray): Token {
  if (!IS_TAG_NAME.test(name)) return { shown: EDGE, plain: typed, isTag: true };
  const plain = STYLE_VALUE.test(value) ? blank(typed) : blank(open + name) + value + blank(close);
  return { shown: BREAKS_LINE.test(name) ? ' ' : EDGE, plain, isTag: true };
}

/** In `drum&bass` the ampersand joins two words. */
function readAmpersandCode(match: RegExpExecArray): Token | undefined {
  WORD_AHEAD.lastIndex = match.index + 1;
  const word = /[a-z]/i.test(match.input.charAt(match.index - 1)) ? WORD_AHEAD.exec(match.input)?.[0] : undefined;
  return word !== undefined && isOrdinary(word.toLowerCase()) ? undefined : invisible(match);
}

function readEntity([typed, name]: RegExpExecArray): Token | undefined {
  const shown = decodeEntity(name);
  // Underscores are fillers like spaces, but they do not end a link.
  return shown === undefined ? undefined : { shown, plain: '_'.repeat(typed.length) };
}

function readBorrowedLetter({ 0: typed, index, input }: RegExpExecArray): Token | undefined {
  const shown = borrowedLetter(input, index);
  return shown === undefined ? undefined : { shown, plain: typed };
}

/** Matches the Markdown marks at either end of some text. Inside a hit, they are masked as fillers are. */
function markdownMarks(mark: string, count: string): Dialect {
  const marks = `[${mark}]${count}`;
  const inside = `[^\\s${mark}](?:[^\\n${mark}]{0,200}[^\\s${mark}])?`;
  const pattern = new RegExp(`${marks}(?:(?=${inside}${marks})|(?<=${marks}${inside}${marks}))`, 'y');
  const mayBeAt = count.startsWith('{1') ? undefined : isDoubled;
  return { openers: mark, mayBeAt, pattern, read: ([typed]) => ({ shown: EDGE, plain: typed }) };
}

const DIALECTS: Dialect[] = [
  // These are mentions, custom emotes and time stamps, which are shown as a name, a picture or a date.
  {
    openers: '<',
    pattern: /<(?:(?:@[!&]?|#)\d{1,21}|a?:\w{1,32}:\d{5,21}|t:\d{1,12}(?::[a-z])?)>/iy,
    read: ([typed]) => ({ shown: ' ', plain: blank(typed), isTag: true }),
  },
  // These are HTML, Unity's rich text and BBCode.
  { openers: '<', pattern: /(<\/?)([a-z][\w-]{0,24})((?:\s+[\w-]{1,24})?=[^<>]{0,500}?)?(\s?\/?>)/iy, read: readTag },
  { openers: '<', pattern: /<#[\da-f]{3,8}>/iy, read: neverText },
  { openers: '<', pattern: /<!--[^<>]{0,500}-->/y, read: invisible },
  { openers: '[', pattern: /\[(?=[^[\]]*\]\([^\s()]*\))/y, read: neverText },
  {
    openers: '[',
    mayBeAt: isBeforeAscii,
    pattern: new RegExp(`(\\[/?)(${TAG_NAMES})(=[^[\\]]{0,500})?(\\])`, 'iy'),
    read: readTag,
  },
  { openers: ']', mayBeAt: isBeforeAscii, pattern: /\]\([^\s()]*\)/y, read: invisible },
  markdownMarks('*', '{2,3}'),
  markdownMarks('_', '{2,3}'),
  markdownMarks('~', '{2}'),
  markdownMarks('|', '{2}'),
  markdownMarks('`', '{1,3}'),
  { openers: '&', pattern: /&(#\d{1,7}|#x[\da-f]{1,6}|[a-z]{2,14});/iy, read: readEntity },
  // These are the colour codes of Minecraft, Quake, SA-MP, World of Warcraft, IRC, terminals and Luanti.
  { openers: '&', pattern: /&(?:#[\da-f]{6}|[\da-fk-orx])/iy, read: readAmpersandCode },
  { openers: '§', pattern: /§(?:#[\da-f]{6}|[\da-vx])/iy, read: invisible },
  { openers: '^', pattern: /\^\d/y, read: invisible },
  { openers: '{|', pattern: /\{[\da-f]{6}\}|\|c[\da-f]{8}/iy, read: neverText },
  { openers: '\x03', pattern: /.(?:\d\d?(?:,\d\d?)?)?/y, read: neverText },
  { openers: '\x02\x0f\x11\x16\x1d\x1e\x1f', pattern: /./y, read: invisible },
  { openers: '\x1b', pattern: /.(?:\[[\d;]{0,24}m|\([bc]@#?\w{1,20}\))/y, read: neverText },
  { openers: BORROWED_LETTERS, mayBeAt: borrowedLetter, pattern: /./y, read: readBorrowedLetter },
  { openers: JAMO_CONSONANTS, pattern: LOOSE_JAMO, read: ([typed]) => ({ shown: composeJamo(typed), plain: typed }) },
];

/** This finds a dot of a host name in disguise. After an article, "dot" is an ordinary word. */
const DISGUISED_DOT = /(?: ?[([{<] ?(?:dot|[.点點]) ?[)\]}>] ?|(?<!\b(?:the|an?|polka|red)) dot |[点點。])(?=[a-z\d])/i;

/** This is a quicker test, which is true of every text with such a dot. */
export const MAY_HIDE_DOT = /[ ([{<]dot[ )\]}>]|[a-z\d][点點。]|[([{<] ?[.点點]/i;

/** Nobody puts a dot in brackets by accident, so it is marked as an edge, which tells the link detector so. */
const readDot = ({ 0: typed, index, input }: RegExpExecArray) =>
  /[a-z\d]/i.test(input.charAt(index - 1))
    ? { shown: /[([{<]/.test(typed) ? `.${EDGE}` : '.', plain: typed }
    : undefined;

export interface DialectIndex {
  /** For each UTF-16 unit, this holds the place in `groups` of the dialects that it opens, or 0 if it opens none. */
  groupOf: Uint8Array;
  groups: readonly (readonly Dialect[])[];
}

function indexOf(dialects: readonly Dialect[]): DialectIndex {
  const groupOf = new Uint8Array(0x10000);
  const groups: Dialect[][] = [[]];
  for (const opener of new Set(dialects.flatMap(({ openers }) => [...openers])))
    groupOf[opener.charCodeAt(0)] = groups.push(dialects.filter(({ openers }) => openers.includes(opener))) - 1;
  return { groupOf, groups };
}

export const MARKUP = indexOf(DIALECTS);
/** Dots in disguise are read only for dictionaries that look for hosts or links. */
export const MARKUP_AND_DOTS = indexOf([
  { openers: ' ([{<点點。', pattern: new RegExp(DISGUISED_DOT.source, 'iy'), read: readDot },
  ...DIALECTS,
]);

/** Returns the markup that begins at `at`, if there is any. */
export function tokenAt(text: string, at: number, index: DialectIndex): Token | undefined {
  for (const { pattern, mayBeAt, read } of index.groups[index.groupOf[text.charCodeAt(at)]]) {
    if (mayBeAt && !mayBeAt(text, at)) continue;
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    const token = match && read(match);
    if (token) return token;
  }
  return undefined;
}
