/** Finds the ways in which a text leads its reader out of the chat: links, email addresses, numbers and messenger ids. */
import { FoldedText } from '../../filter/characters/folded-text.ts';
import { CODE } from '../../filter/characters/unit.ts';
import { isKnown } from '../../filter/guards/ordinary-words.ts';
import type { Span } from '../../filter/result.ts';
import { DETECTORS } from '../../filter/rules/detect.ts';

/** A link or a contact, with its place in the text as typed. */
export interface Contact extends Span {
  kind: 'link' | 'email' | 'number' | 'id';
  /** The host name of a link, in lower case. */
  host?: string;
}

const LATIN_MESSENGERS = 'telegram|whats ?app|discord|snap ?chat|wechat|weixin|instagram|skype|viber';
/** These are also ordinary words or initials, so the id after them must look like one. */
const SHORT_MESSENGERS = 'qq|vx|wx|tg|ig|kik|snap|insta|signal|line ?id';
const CHINESE_MESSENGERS =
  '[微威薇徽维vw] ?[信芯]|[加+➕] ?我? ?[微薇威vq群]|扣扣|抠抠|企鹅|q ?群|群号|电报|纸飞机|飞机号|钉钉|旺旺';
const MESSENGER_ID = new RegExp(
  `(?:(?<![a-z])(${LATIN_MESSENGERS})|(?<![a-z])(?:${SHORT_MESSENGERS})|(${CHINESE_MESSENGERS}))` +
    String.raw`((?:[^a-z\d\u4e00-\u9fff]|(?:id|is|me|at|name)(?![a-z\d])|[号是群我搜索加]){0,8})([a-z\d][\w.#-]{3,31}[a-z\d])`,
  'g',
);
const INVITATION = /\b(?:add|dm|pm|message|msg|text|contact|find|follow|my)\b/;

/** A host name whose dot is spelled out or set apart, as in "example (dot) com" or "example . com". */
const DISGUISED_LINK =
  /(?<![a-z\d-])([a-z\d][a-z\d-]{1,62})(?:(?: {0,2}[[({] ?(?:\.|dot) ?[\])}] {0,2}| dot | ?点 ?)(com|net|org|xyz|top|vip|io|gg|cn|ru|cc|ly|me|tv)|(?: {1,2}\. {0,2}|\. {1,2})(com|org|xyz))(?![a-z\d])/g;

/** Matches the texts that may hold a link or an id although they have no digit and no sign such as "." or "@". */
export const CONTACT_WORDS = new RegExp(`${LATIN_MESSENGERS}| (?:dot|com|org|xyz)\\b|[[({] ?(?:\\.|dot)`, 'i');
/** Matches the texts that may name a messenger by a short name. */
export const SHORT_NAME = new RegExp(`\\b(?:${SHORT_MESSENGERS})`, 'i');

const DATE = /^(?:(?:19|20)\d\d\D\d\d?\D\d\d?|\d\d?\D\d\d?\D(?:19|20)\d\d)(?:\D|$)/;
const ROUND_AMOUNT = /^\d{1,3}(?:[,. ]?000)+$|^\d{1,3}(?:,\d{3})+$/;
const COUNTING = '0123456789 9876543210 12345678910 109876543210 一二三四五六七八九';
const MAX_NUMBER_DIGITS = 16;

const folded = new FoldedText();

/** Gives a text in lower case and without disguises, with one character for each unit of `text`. */
function asString(text: FoldedText): string {
  let characters = '';
  for (let at = 0; at < text.length; at++) {
    const code = text.units[at] & CODE;
    characters += code > 0xffff ? ' ' : String.fromCharCode(code);
  }
  return characters;
}

const scratch = new FoldedText();

/** Gives a text in lower case, in simplified Chinese, and without look-alike or invisible characters. */
export const foldedString = (text: string): string => asString(scratch.load(text));

/** Tells a number that someone could call from a cheer such as 66666666, a count, a date or an amount. */
function isCallable(written: string): boolean {
  const digits = written.replace(/[^\d\u3007\u4e00-\u9fff]/g, '');
  if (digits.length > MAX_NUMBER_DIGITS || new Set(digits).size < 3 || /^(.{1,4})\1+$/.test(digits)) return false;
  return !COUNTING.includes(digits) && !DATE.test(written) && !ROUND_AMOUNT.test(written);
}

function hostOf(link: string): string {
  // Whatever stands before an "@" is a user name. "https://trusted.example@other.example" leads to other.example.
  const [authority] = link
    .replaceAll('。', '.')
    .replace(/^[a-z\d]+:\/\//, '')
    .split(/[/?#\\]/);
  return authority.slice(authority.lastIndexOf('@') + 1).replace(/\.?(?::\d*)?$/, '');
}

function* findIds(characters: string): Generator<Span> {
  for (const { 0: whole, 1: latinName, 2: chineseName, 3: between, 4: id, index } of characters.matchAll(
    MESSENGER_ID,
  )) {
    const isInvited = chineseName || between.includes(':') || (latinName && INVITATION.test(characters));
    const looksLikeId = /[\d_#]/.test(id) || between.endsWith('@') || (isInvited && between !== '' && !isKnown(id));
    if (looksLikeId || (chineseName && !isKnown(id))) yield { start: index, end: index + whole.length };
  }
}

/** Finds the links and contacts of a text, in the order of their kinds. They may overlap. */
export function findContacts(text: string): Contact[] {
  const characters = asString(folded.load(text));
  const contacts: Contact[] = [];
  const typed = (start: number, end: number) => ({ start: folded.typedStart(start), end: folded.typedEnd(end) });
  const foldedPart = ({ start, end }: Span) => foldedString(text.slice(start, end));

  for (const span of DETECTORS.link(folded)) contacts.push({ kind: 'link', ...span, host: hostOf(foldedPart(span)) });
  for (const { 0: whole, 1: name, 2: ending, 3: spacedEnding, index } of characters.matchAll(DISGUISED_LINK))
    contacts.push({ kind: 'link', ...typed(index, index + whole.length), host: `${name}.${ending ?? spacedEnding}` });
  const links = [...contacts];
  const isOutsideLinks = (span: Span) => !links.some(({ start, end }) => start <= span.start && span.start < end);

  for (const span of DETECTORS.email(folded)) contacts.push({ kind: 'email', ...span });
  for (const span of DETECTORS.number(folded))
    if (isOutsideLinks(span) && isCallable(foldedPart(span))) contacts.push({ kind: 'number', ...span });
  for (const { start, end } of findIds(characters))
    if (isOutsideLinks(typed(start, end))) contacts.push({ kind: 'id', ...typed(start, end) });
  return contacts;
}

/** Whether a host is one of the listed hosts or a subdomain of one. */
export function isListedHost(host: string | undefined, hosts: readonly string[]): boolean {
  return host !== undefined && hosts.some((listed) => host === listed || host.endsWith(`.${listed}`));
}
