import { hashOf, NEARLY_SAME, similarity } from '../../shared/conduct/text/fingerprint.ts';
import { traitsOf } from '../../shared/conduct/text/traits.ts';
import type { PreviewMessage } from '../../shared/dictionary/api.ts';
import type { Learned } from '../../shared/dictionary/learning-api.ts';
import { HushgateError } from '../../shared/errors.ts';
import type { Filter } from '../../shared/filter/filter.ts';
import { type LearningOptions, learnModel, MIN_ORDINARY } from './learn-model.ts';

export interface Decisions {
  removed: { text: string; user: string | null }[];
  dismissed: string[];
}

/** A recent message. Its `user` is the hash of the sender's name, in decimal. */
export type RecentMessage = PreviewMessage & { user: string | undefined };

/**
 * Nobody has judged the traffic, and the same spam is usually in it. So a message counts as ordinary only if it has no
 * hit, is unlike every removed message, and is not from the sender of one.
 */
function ordinaryAmong(recent: RecentMessage[], { removed }: Decisions, filter: Filter): string[] {
  const senders = new Set(removed.flatMap(({ user }) => (user === null ? [] : `${hashOf(user)}`)));
  const fingerprints = [...new Set(removed.map(({ text }) => text))].map((text) => traitsOf(text).fingerprint);
  const unsuspected = recent.filter(
    ({ text, user = '', room }) => !senders.has(user) && filter.check(text, { room }).hits.length === 0,
  );
  return [...new Set(unsuspected.map(({ text }) => text))].filter((text) => {
    const { fingerprint } = traitsOf(text);
    return fingerprints.every((each) => similarity(each, fingerprint) < NEARLY_SAME);
  });
}

/** A model that has seen only flagged messages hits most ordinary chat, so dismissed messages are never enough. */
export function learnFromDecisions(
  decisions: Decisions,
  recent: RecentMessage[],
  filter: Filter,
  options: LearningOptions,
): Learned {
  const ordinary = ordinaryAmong(recent, decisions, filter);
  if (ordinary.length < MIN_ORDINARY) {
    throw new HushgateError(
      'bad_request',
      `learning needs ${MIN_ORDINARY} different ordinary messages, and this gateway's recent traffic has ${ordinary.length}; wait for more chat, and check HUSHGATE_PREVIEW_MESSAGES`,
    );
  }
  const messages = [
    ...decisions.removed.map(({ text }) => ({ text, bad: true })),
    ...decisions.dismissed.map((text) => ({ text, bad: false, dismissed: true })),
    ...ordinary.map((text) => ({ text, bad: false })),
  ];
  return learnModel(messages, options);
}
