/** This file lists the kinds of case, and says how review treats each. A new kind is one more entry here. */
import type { KindGrouping } from '../../../shared/queue/incidents/rules.ts';

interface CaseKind extends KindGrouping {
  /** What the console calls such a case. For a hit, it shows the message's verdict. */
  label?: { en: string; zh: string };
  /** Whether it gives its sender points, and whether its decision counts for or against its terms. */
  isEvidence: boolean;
  /**
   * Who must decide it. With `nobody`, a bot may also finish it with no decision. With `person`, bots leave it
   * alone, and it is decided only by itself or with its incident.
   */
  needs: 'nobody' | 'bot or person' | 'person';
  /** Whether a dismissal lifts its sender's sanctions. */
  liftsSanctions?: true;
}

/** A case that a dictionary or a policy opened has no `kind`. */
const HIT: CaseKind = { isMessage: true, isEvidence: true, needs: 'nobody' };

const CASE_KINDS = {
  report: {
    label: { en: 'Reported', zh: '被举报' },
    incident: 'report',
    isMessage: true,
    // The message's hits were counted with its own case.
    isEvidence: false,
    needs: 'bot or person',
  },
  appeal: {
    label: { en: 'Appeal', zh: '申诉' },
    incident: 'appeal',
    isMessage: false,
    isEvidence: false,
    needs: 'person',
    liftsSanctions: true,
  },
} satisfies Record<string, CaseKind & Required<Pick<CaseKind, 'label' | 'incident'>>>;

export type CaseKindName = keyof typeof CASE_KINDS;

const BY_NAME = new Map<string | undefined, CaseKind>(Object.entries(CASE_KINDS));

/** A kind that only a later version knows is treated as a hit. */
export const caseKindOf = ({ kind }: { kind?: string | undefined }): CaseKind => BY_NAME.get(kind) ?? HIT;
