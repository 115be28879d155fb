import { isOrdinary } from '../../filter/guards/ordinary-words.ts';
import type { Filter, Hit, RuleAction } from '../../filter/result.ts';
import { defineCheck, elapsed, type FilteredMessage, type Finding, MINUTE, SECOND } from '../check.ts';
import { integer } from '../fields.ts';
import { hashOf } from '../text/fingerprint.ts';

/** How much of the end of a sender's last messages is kept, in UTF-16 units. A zero stands after each message. */
const TAIL_LENGTH = 48;
/** Two messages are joined only if one of them is at most this long. Two whole sentences seldom hide a term. */
const SHORT_MESSAGE = 12;
/** How much of a long message's start is joined to the pieces before it. */
const HEAD_LENGTH = 24;
/** Ordinary words that join into a term shorter than this, as "go" and "ok" do, are taken as chance. */
const MIN_COMPOUND_LENGTH = 7;

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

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
      if (used > 0 && Math.min(text.length, sender.get(LAST_LENGTH)) <= SHORT_MESSAGE) {
        let earlier = '';
        for (let unit = tail; unit < tail + used - 1; unit++) earlier += String.fromCharCode(units[unit]);
        finding = findSplitTerm(earlier.split('\0'), message, filter, action);
      }

      // A term cannot run through the whole of a long message, so such a message starts the tail afresh.
      const added = Math.min(text.length, TAIL_LENGTH - 1);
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

/** Joins the message to more and more of the earlier ones, until the filter finds a term that runs through them all. */
function findSplitTerm(
  earlier: string[],
  { text, room, roles, hits }: FilteredMessage,
  filter: Filter,
  action: RuleAction,
): Finding | undefined {
  const indent = text.length - text.trimStart().length;
  const head = text.slice(indent, indent + HEAD_LENGTH).trimEnd();
  const pieces = [head];
  let joined = head;
  for (let first = earlier.length - 1; first >= 0; first--) {
    const piece = earlier[first].trim();
    pieces.unshift(piece);
    joined = piece + joined;
    const headStart = joined.length - head.length;
    const hit = filter
      .check(joined, { room, roles })
      .hits.find((hit) => hit.start < piece.length && hit.end > headStart && isDeliberate(hit, pieces));
    if (hit) {
      const span = { start: indent, end: indent + hit.end - headStart };
      if (hits.some(({ start, end }) => start <= span.start && end >= span.end)) return undefined;
      return {
        spans: [span],
        hits: [{ ...hit, ...span }],
        pieces: [...earlier.slice(first).map((each) => each.toWellFormed()), text],
        // A rule that flags, holds or blocks keeps its own action.
        action: hit.action === 'mask' ? action : hit.action,
      };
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
  if (!parts.every((part) => /^[\p{L}\p{N}@$].*(?<![.,!?;:。，！？])$/su.test(part))) return false;
  if (parts.every((part) => part === parts[0])) return false;

  const isFirstWhole = start === 0;
  const isLastWhole = !/[\p{L}\p{N}]/u.test(joined.slice(end));
  if (UNSPACED.test(term)) return isLastWhole || (isFirstWhole && parts[0].length === 1);
  if (end - start < 3 || parts.every((part) => /^\d+$/.test(part))) return false;
  // Many people send a sentence in several messages, so a mild phrase that is cut between its words was not hidden.
  if (severity === 1 && parts.join(' ').toLowerCase() === term.toLowerCase()) return false;
  const words = parts.flatMap((part) => part.toLowerCase().split(' '));
  if (!words.every(isOrdinary)) return true;
  return isLastWhole && (end - start >= MIN_COMPOUND_LENGTH || parts.length > 2);
}
