/** Finds the copies of a wave among a gateway's remembered messages. */
import { foldedString } from '../../../shared/conduct/text/contacts.ts';
import { similarity } from '../../../shared/conduct/text/fingerprint.ts';
import { traitsOf } from '../../../shared/conduct/text/traits.ts';
import { MIN_VARIETY_OF_SENTENCE } from '../../../shared/queue/incidents/rules.ts';
import type { MessageMemory, RememberedMessage } from './message-memory.ts';

export interface CopySearch {
  /** Some of the wave's messages, each with the parts of its text that were hit. */
  examples: { text: string; room: string | null; hitTexts: string[] }[];
  fromAt: number;
}

/** Nothing has judged these messages yet, so they must be closer to an example than a wave's cases are to each other. */
const LEAST_SIMILARITY = 0.6;
const MAX_COPIES = 500;
const MAX_CHARACTERS = 200_000;

/**
 * A copy must also have what is wrong with its example, which is a link, a contact or the words that were hit. If
 * raiders add a link to a crowd's harmless line, the crowd is then no part of their wave.
 */
export async function findCopies(memory: MessageMemory, search: CopySearch): Promise<RememberedMessage[]> {
  const examples = search.examples.map(({ text, room, hitTexts }) => {
    const { fingerprint, variety, hasLink, hasContact } = traitsOf(text);
    const leadsOut = hasLink || hasContact;
    const onlyIn = leadsOut || variety >= MIN_VARIETY_OF_SENTENCE ? undefined : room;
    return { fingerprint, leadsOut, onlyIn, length: text.length, words: hitTexts.map(foldedString) };
  });
  const copies: RememberedMessage[] = [];
  let characters = 0;
  await memory.scan(search.fromAt, (message) => {
    const { text, room, user, action } = message;
    const near = examples.filter(({ length }) => text.length < 3 * length && length < 3 * text.length);
    if (user === null || action === 'block' || near.length === 0) return true;
    const traits = traitsOf(text);
    const isCopy = near.some(
      ({ fingerprint, leadsOut, onlyIn = room, words }) =>
        onlyIn === room &&
        similarity(traits.words, fingerprint) >= LEAST_SIMILARITY &&
        (leadsOut ? traits.hasLink || traits.hasContact : words.some((word) => foldedString(text).includes(word))),
    );
    if (!isCopy) return true;
    characters += text.length + (message.hitsJson?.length ?? 0);
    return copies.push(message) < MAX_COPIES && characters < MAX_CHARACTERS;
  });
  return copies;
}
