import type { ResolvedPolicy } from '../../shared/conduct/policy.ts';

/** The parts of the live policy that review carries out. Senders with an `exempt` role get no points. */
export type ReviewPolicy = Pick<ResolvedPolicy, 'strikes' | 'routine'> & Partial<Pick<ResolvedPolicy, 'exempt'>>;
