import { NOT_PLAIN, plainUnit } from '../../filter/characters/fold.ts';
import { SYMBOL, UNSPACED } from '../../filter/characters/unit.ts';
import { rarityOf } from '../../filter/guards/ordinary-words.ts';
import type { Filter, Hit } from '../../filter/result.ts';
import { defineCheck, elapsed, type FilteredMessage, type Finding, MINUTE, SECOND } from '../check.ts';
import { integer } from '../fields.ts';
import { hashOf } from '../text/fingerprint.ts';

/** How much of the end of a sender's last messages is kept, in UTF-16 units. A zero stands after each message. */
const TAIL_LENGTH = 48;
/** Two messages are joined only if one of them is at most this long. Two whole sentences seldom hide a term. */
const SHORT_MESSAGE = 12;
/** How much of a long message's end is kept. */
const END_LENGTH = 20;
/** How much of a long message's start is joined to the pieces before it. */
const HEAD_LENGTH = 16;
/** Everyday words that join into a term shorter than this, as "go" and "ok" do, are taken as chance. */
const MIN_COMPOUND_LENGTH = 7;

/** The rarest class of words that people send as everyday words. */
const MAX_EVERYDAY_RARITY = 35;
/** Dictionaries list these, but in chat they are the ends of words. */
const ENDINGS = new Set(['re', 'er', 'ed', 'es', 'en', 'et']);

const isEveryday = (word: string): boolean => rarityOf(word) <= MAX_EVERYDAY_RARITY && !ENDINGS.has(word);

const SENTENCE_ENDS = '.,!?;:。，！？';
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

/** Finds a term that is spelled over one sender's consecutive messages in a room. */
export const split = defineCheck({
  fields: { windowMs: integer(1, 10 * MINUTE, 'The longest pause between two pieces') },
  defaults: { windowMs: 15 * SECOND, action: 'mask', review: true, severity: 1 },
  casePerMessage: true,

  open({ senders, filter }) {
    const LAST_AT = senders.reserve();
    const ROOM = senders.reserve();
    const LAST_LENGTH = senders.reserve();
    const USED = senders.reserve();
    const TAIL = senders.reserve(2 * TAIL_LENGTH);

    return (message, _traits, sender, { windowMs, action }) => {
      if (!sender) return undefined;
      const { text, at } = message;
      const { units } = sender;
      const tail = sender.unitIndex(TAIL);
      const room = hashOf(message.room);
      const follows = sender.get(ROOM) === room && elapsed(sender.get(LAST_AT), at) < windowMs;
      const used = follows ? sender.get(USED) : 0;

      let finding: Finding | undefined;
      if (used > 1 && mayContinue(units[tail + used - 2], sender.get(LAST_LENGTH), text)) {
        const { hit, pieces } = findSplitTerm(units, tail, tail + used - 1, message, filter) ?? {};
        // A rule that flags, holds or blocks keeps its own action.
        if (hit) finding = { spans: [hit], hits: [hit], pieces, action: hit.action === 'mask' ? action : hit.action };
      }

      // A term cannot run through the whole of a long message, so such a message starts the tail afresh.
      const added = Math.min(text.length, END_LENGTH);
      const kept = text.length > SHORT_MESSAGE ? 0 : Math.min(used, TAIL_LENGTH - added - 1);
      if (kept > 0 && kept < used) units.copyWithin(tail, tail + used - kept, tail + used);
      for (let unit = 0; unit < added; unit++) units[tail + kept + unit] = text.charCodeAt(text.length - added + unit);
      units[tail + kept + added] = 0;
      sender.set(USED, kept + added + 1);
      sender.set(LAST_LENGTH, text.length);
      sender.set(LAST_AT, at);
      sender.set(ROOM, room);
      return finding;
    };
  },
});

/** Rules out most pairs of messages at little cost, given the last unit and the length of the earlier one. */
function mayContinue(lastUnit: number, lastLength: number, text: string): boolean {
  const isLong = text.length > SHORT_MESSAGE;
  if (isLong && lastLength > SHORT_MESSAGE) return false;
  const last = plainUnit(lastUnit);
  const first = plainUnit(text.charCodeAt(0));
  if (last === NOT_PLAIN || first === NOT_PLAIN) return true;
  if (last & SYMBOL && SENTENCE_ENDS.includes(String.fromCharCode(lastUnit))) return false;
  // Without spaces, a term that ends inside a sentence counts only after a single character. See `isDeliberate`.
  return !(isLong && lastLength > 2 && (last | first) & UNSPACED);
}

/** Reads the piece of a tail that ends before the zero at `end`. */
function pieceBefore(units: Uint16Array, tail: number, end: number): string {
  let start = end;
  while (start > tail && units[start - 1] !== 0) start--;
  const codes = new Array<number>(end - start);
  for (let unit = start; unit < end; unit++) codes[unit - start] = units[unit];
  return String.fromCharCode(...codes);
}

/**
 * Joins the message to more and more of the earlier ones, until the filter finds a term that runs through them all.
 * The earlier ones are in `units`, from `tail` to the zero at `tailEnd`.
 */
function findSplitTerm(
  units: Uint16Array,
  tail: number,
  tailEnd: number,
  message: FilteredMessage,
  filter: Filter,
): { hit: Hit; pieces: string[] } | undefined {
  const { text, room, roles } = message;
  const indent = text.length - text.trimStart().length;
  const head = text.slice(indent, indent + HEAD_LENGTH).trimEnd();
  let pieces = [head];
  let joined = head;
  for (let end = tailEnd; end >= tail; ) {
    const typed = pieceBefore(units, tail, end);
    const piece = typed.trim();
    end -= typed.length + 1;
    pieces = [piece, ...pieces];
    joined = piece + joined;
    const headStart = joined.length - head.length;
    for (const hit of filter.check(joined, { room, roles }).hits) {
      // A model judges a whole message, so its hit is no term.
      if (hit.score !== undefined) continue;
      if (hit.start >= piece.length || hit.end <= headStart || !isDeliberate(hit, pieces)) continue;
      const earlier = pieces.slice(0, -1).map((each) => each.toWellFormed());
      return { hit: { ...hit, start: indent, end: indent + hit.end - headStart }, pieces: [...earlier, text] };
    }
    if (piece.includes(' ')) break;
  }
  return undefined;
}

/** Tells a term that was split on purpose from messages that join into one by chance. */
function isDeliberate({ start, end, term, severity }: Hit, pieces: string[]): boolean {
  const joined = pieces.join('');
  const last = pieces[pieces.length - 1];
  const parts = [pieces[0].slice(start), ...pieces.slice(1, -1), last.slice(0, last.length - (joined.length - end))];
  // A piece is made of letters, so a sign at a joint ends a sentence. Equal pieces are a repeat, as in "k", "k", "k".
  if (!parts.every((part) => /^[\p{L}\p{N}@$]/u.test(part) && !SENTENCE_ENDS.includes(part.slice(-1)))) return false;
  if (parts.every((part) => part === parts[0])) return false;

  const isFirstWhole = start === 0;
  const isLastWhole = !/[\p{L}\p{N}]/u.test(joined.slice(end));
  if (UNSPACED_SCRIPT.test(term)) return isLastWhole || (isFirstWhole && parts[0].length === 1);
  if (end - start < 3 || parts.every((part) => /^\d+$/.test(part))) return false;
  // Many people send a sentence in several messages, so a mild phrase that is cut between its words was not hidden.
  if (severity === 1 && parts.join(' ').toLowerCase() === term.toLowerCase()) return false;
  const words = parts.flatMap((part) => part.toLowerCase().split(' '));
  if (!words.every(isEveryday)) return true;
  return isLastWhole && (end - start >= MIN_COMPOUND_LENGTH || parts.length > 2);
}
