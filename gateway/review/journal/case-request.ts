import type { CaseAdditions } from '../../../shared/queue/api.ts';
import type { HitDetails } from '../../../shared/queue/case-hits.ts';
import type { Checked } from '../../moderation/checked.ts';

type MessageFields = 'messageId' | 'user' | 'room' | 'text' | 'masked' | 'metaJson' | 'published' | 'at';

/** What the journal needs to open one case. A checked message is such a request as it stands. */
export interface CaseRequest
  extends Pick<Checked, MessageFields | 'action' | 'revision' | 'reviewHitsJson'>,
    Partial<Pick<Checked, 'roles' | 'severity' | 'shadow'>> {
  readonly hitDetails?: HitDetails | undefined;
  /** More fields for the job's data. */
  readonly additions?: CaseAdditions | undefined;
}
