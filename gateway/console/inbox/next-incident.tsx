import { useEffect } from 'preact/hooks';
import type { IncidentClaim, IncidentDetail, IncidentKind } from '../../../shared/queue/api.ts';
import { request } from '../api/request.ts';
import { useLoaded, useResource } from '../api/resource.ts';
import { Unclaimed } from '../decisions/unclaimed.tsx';
import { useClaimer } from '../decisions/use-claimer.ts';
import { linkTo, pathSegment, redirect } from '../state/route.ts';
import { Loaded } from '../ui/states.tsx';
import { IncidentDecision } from './incident-decision.tsx';
import { linkToIncident } from './incident-list.tsx';
import { IncidentLayout } from './incident-view.tsx';
import { useWords } from './words.ts';

/** A claim holds only the start of a large incident. This gives it with the rest, once that has loaded. */
function useWholeClaim(claim: IncidentClaim | undefined): IncidentClaim | undefined {
  const { data } = useLoaded(claim?.lease ?? '', async (signal) => {
    if (!claim || claim.incident.cases <= claim.incident.messages.length) return undefined;
    return request<IncidentDetail>('GET', `incidents/${pathSegment(claim.incident.id)}`, { signal });
  });
  return claim && data && { ...claim, incident: data };
}

/** Claims incidents one after another, and returns to the list when none is left. */
export function NextIncident({ kind, firstId }: { kind?: IncidentKind; firstId?: string }) {
  const claimer = useClaimer<IncidentClaim>('incidents', { kind }, firstId);
  const state = claimer.state.value;
  const claim = useWholeClaim(state.kind === 'working' ? state.claim : undefined);
  useEffect(() => {
    // A reload should go on with the inbox, not ask for this incident again.
    if (firstId) history.replaceState(null, '', linkTo(['inbox', 'next'], { kind }));
  }, [claimer]);
  useEffect(() => {
    if (state.kind === 'empty') redirect(linkTo(['inbox'], { kind }));
  }, [state]);

  if (state.kind === 'working') return <IncidentDecision claimer={claimer} claim={claim ?? state.claim} />;
  return <div class="card">{state.kind !== 'empty' && <Unclaimed claimer={claimer} state={state} />}</div>;
}

/** Shows an incident without claiming it. */
export function IncidentPage({ id }: { id: string }) {
  const words = useWords();
  const resource = useResource<IncidentDetail>(`incidents/${pathSegment(id)}`, {}, 5000);
  return (
    <Loaded from={resource}>
      {(incident) => (
        <IncidentLayout incident={incident}>
          {!incident.claimedBy && (
            <div class="outcome row end">
              <a class="button primary" href={linkToIncident(incident)}>
                {words.take}
              </a>
            </div>
          )}
        </IncidentLayout>
      )}
    </Loaded>
  );
}
