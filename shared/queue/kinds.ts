/** The kinds of case, and all the ways in which they are treated differently. A new kind is one more entry here. */
import type { IncidentKind } from './api.ts';

interface CaseKind {
  /** What the console calls such a case. Without it, the console shows the message's verdict. */
  label?: { en: string; zh: string };
  /** The incident that it is in, unless it is part of a wave. Without it, that depends on the verdict and severity. */
  incident?: Exclude<IncidentKind, 'wave'>;
  /** Whether its text was sent as chat. Only such a text can be part of a wave, or an example for a model. */
  isMessage: boolean;
  /** Whether it gives its sender points, and whether its decision counts for or against its terms. */
  isEvidence: boolean;
  /**
   * Who must decide it. With `nobody`, a bot may also finish it with no decision. With `person`, it is left alone by
   * bots and by the decisions that select many cases.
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
} satisfies Record<string, CaseKind>;

export type CaseKindName = keyof typeof CASE_KINDS;

const BY_NAME = new Map<string | undefined, CaseKind>(Object.entries(CASE_KINDS));

/** A kind that only a later version knows is treated as a hit. */
export const caseKindOf = ({ kind }: { kind?: string | undefined }): CaseKind => BY_NAME.get(kind) ?? HIT;
