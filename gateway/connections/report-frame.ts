import { HushgateError } from '../../shared/errors.ts';
import type { Fields } from '../../shared/fields.ts';
import { type ReportRequest, reportRequestSchema } from '../../shared/queue/api.ts';
import { requireRole } from '../access/access.ts';
import type { Identity } from '../access/tokens.ts';
import { isAbsent } from '../moderation/input.ts';

/** Reads a `report` frame. A player reports in their own name, and cannot say what the message was. */
export function readReport(frame: Fields, identity: Identity): ReportRequest {
  requireRole(identity, ['player', 'server'], 'report');
  const given = Object.keys(reportRequestSchema.shape).filter((field) => !isAbsent(frame[field]));
  const fields = Object.fromEntries(given.map((field) => [field, frame[field]]));
  const { room, messageId, reason } = fields;
  const report = identity.role === 'player' ? { reporter: identity.sub, room, messageId, reason } : fields;
  const { data, error } = reportRequestSchema.safeParse(report);
  if (data) return data;
  throw new HushgateError('bad_request', `"${error.issues[0].path.join('.')}": ${error.issues[0].message}`);
}
