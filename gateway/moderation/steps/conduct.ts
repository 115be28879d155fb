import type { FilteredMessage } from '../../../shared/conduct/check.ts';
import { type Conduct, isStopped, type Outcome } from '../../../shared/conduct/conduct.ts';
import { Traits, writeTraits } from '../../../shared/conduct/text/traits.ts';
import { HushgateError } from '../../../shared/errors.ts';
import type { Masker } from '../../../shared/filter/mask.ts';
import { caseHitsOf } from '../../../shared/queue/case-hits.ts';
import { Message, NO_CHECKS } from '../message.ts';
import type { OrderedStep } from './step.ts';

export interface PolicyInUse {
  /** The checks of the policy, or `undefined` if there is nothing to check. */
  readonly conduct: Conduct | undefined;
}

/** Runs the policy's checks, and makes a message's verdict stricter if any of them fires. */
export function conductStep(policy: PolicyInUse): OrderedStep {
  const fromThread = new Traits();
  const readHere = new Traits();
  return (batch) => {
    const { conduct } = policy;
    if (!conduct) return;
    for (let position = 0; position < batch.length; position++) {
      const message = batch[position];
      if (Number.isNaN(message.joinedAt))
        message.error ??= new HushgateError('bad_request', '"joinedAt" must be a number of milliseconds since 1970');
      if (message.error) continue;
      // A batch has no traits if it needed no thread, or if it was sent to one just before the policy was set.
      const { batchTraits } = message;
      if (!batchTraits) writeTraits(message.text, message.hits, readHere.words, 0);
      message.batchTraits = undefined;
      message.checks = NO_CHECKS;
      const outcome = conduct.judge(message, batchTraits ? fromThread.moveTo(batchTraits, position) : readHere);
      if (outcome) apply(message, outcome, conduct.masker);
    }
  };
}

function apply(message: Message, outcome: Outcome, masker: Masker): void {
  const { action, checks, retryAfterMs, masked, hidden, hits, pieces, severity } = outcome;
  message.action = action;
  message.checks = checks;
  message.retryAfterMs = retryAfterMs;
  message.masked = masked ?? message.masked;
  if (hits) message.hitsJson = JSON.stringify(hits);
  if (hits || hidden.length > 0) {
    const result = { action, text: message.masked, hits: hits ?? message.hits };
    const { kept, details } = caseHitsOf(message.text, result, masker, hidden);
    if (hits && severity > 0) message.reviewHitsJson = JSON.stringify(kept);
    message.hitDetails = details;
  }
  if (severity > 0) message.additions = { checks, pieces, severity };
  else if (message.reviewHitsJson !== undefined) message.additions = { checks };
}

/**
 * The first messages of a raid pass, because nothing shows yet that it is one. This gives a case to those that have
 * none, so that one decision can remove them with the rest.
 */
export function casesForPassed(passed: readonly FilteredMessage[], conduct: Conduct) {
  return passed
    .filter((message) => message instanceof Message)
    .filter((message) => !message.error && !message.shadow && !message.needsCase && !isStopped(message.action))
    .map((message) => ({ ...message, additions: { checks: ['raid'], severity: conduct.raidSeverity(message.room) } }));
}
