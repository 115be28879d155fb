import { HushgateError } from '../../../shared/errors.ts';
import type { AppealRequest, OpenedCase } from '../../../shared/queue/api.ts';
import { caseIdOf } from '../../../shared/queue/case.ts';
import { type OpeningParts, openCase } from '../cases/open.ts';
import { readCases } from '../cases/read.ts';
import { sanctionsOf } from '../sanctions/store.ts';
import { countTowardsLimit } from './reporters.ts';

const APPEALS_PER_DAY = 3;
const DAY_MS = 86_400_000;

/** An appeal is a case whose text is the user's plea. The same plea against the same sanction is one appeal. */
export async function takeAppeal(parts: OpeningParts, { user, text }: AppealRequest): Promise<OpenedCase> {
  const [sanction] = await sanctionsOf(parts.redis, user);
  if (!sanction) throw new HushgateError('conflict', `${JSON.stringify(user)} is under no sanction to appeal against`);
  const plea = { messageId: `appeal-${sanction.kind}-${sanction.at}`, user, room: null, text, at: Date.now() };
  const [known] = await readCases(parts.redis, [caseIdOf({ ...plea, kind: 'appeal' })]);
  if (known) return { caseId: known.id };
  // A check that fails must not use up an appeal.
  const { text: masked } = await parts.check({ text });
  if (!(await countTowardsLimit(parts.redis, `appeal:${user}`, APPEALS_PER_DAY, DAY_MS)))
    throw new HushgateError('rate_limited', `one user may send ${APPEALS_PER_DAY} appeals in a day`);
  return { caseId: await openCase(parts, 'appeal', { ...plea, masked }) };
}
