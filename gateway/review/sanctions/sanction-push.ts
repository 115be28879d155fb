import type { SanctionPush } from '../../../shared/protocol/frames.ts';
import type { AuditEntry } from '../../../shared/queue/api.ts';

/** Returns what a chat server is told about an entry of the audit log that imposes or lifts a sanction. */
export function sanctionPushOf(entry: AuditEntry): SanctionPush | undefined {
  if (entry.type === 'sanction') return { ...entry, reason: entry.reason ?? '' };
  if (entry.type === 'lift') return { ...entry, type: 'sanction', until: entry.at, reason: '', lifted: true };
  return undefined;
}
