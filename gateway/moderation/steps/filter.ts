import { HushgateError } from '../../../shared/errors.ts';
import type { Findings } from '../../../workers/matching/batch.ts';
import type { Pool } from '../../../workers/matching/pool.ts';
import type { Message } from '../message.ts';
import type { PolicyInUse } from './conduct.ts';
import type { ThreadStep } from './step.ts';

/** Checks the texts against the dictionaries on a matching thread, and gives each message its action and hits. */
export function filterStep(pool: Pool, policy: PolicyInUse): ThreadStep {
  return async (batch) => {
    const withScope = pool.scoped ? batch : [];
    const findings = await pool.check({
      texts: batch.map((message) => message.text),
      rooms: withScope.map((message) => message.room),
      roles: withScope.map((message) => message.roles),
      withTraits: policy.conduct !== undefined,
    });
    applyFindings(batch, findings);
  };
}

function applyFindings(batch: readonly Message[], findings: Findings): void {
  for (const message of batch) {
    message.revision = findings.revision;
    message.batchTraits = findings.traits;
  }
  for (const position of findings.failed)
    batch[position].error = new HushgateError('unavailable', 'the message could not be checked');

  findings.positions.forEach((position, index) => {
    const message = batch[position];
    const reviewed = findings.reviewHitsJson[index];
    message.action = findings.actions[index];
    message.masked = findings.masked[index];
    message.hitsJson = findings.hitsJson[index];
    message.hitDetails = findings.hitDetails[index];
    message.severity = findings.severities[index];
    if (reviewed !== false) message.reviewHitsJson = reviewed === true ? message.hitsJson : reviewed;
  });
}
