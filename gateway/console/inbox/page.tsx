import { ArrowLeft } from 'lucide-preact';
import { useLayoutEffect } from 'preact/hooks';
import type { IncidentKind } from '../../../shared/queue/api.ts';
import { PolicyOffer } from '../policy/offer.tsx';
import type { PageProps } from '../shell/page.ts';
import { go, linkTo } from '../state/route.ts';
import { Key, useKeys } from '../ui/keys.tsx';
import { Tabs } from '../ui/navigation.tsx';
import { KINDS } from './incident-facts.tsx';
import { IncidentList } from './incident-list.tsx';
import { IncidentPage, NextIncident } from './next-incident.tsx';
import { NotifyButton } from './notifications.tsx';
import { useWords } from './words.ts';

/** The list is at `inbox`. `inbox/next` claims incidents one after another, and `inbox/incident/ID` only shows one. */
export function InboxPage({ title, path: [section, id], query, isOps }: PageProps) {
  const words = useWords();
  const kind = KINDS.find((each) => each === query.kind);
  const isList = section !== 'next' && !(section === 'incident' && id);
  const back = linkTo(['inbox'], { kind });
  const tabOf = (each?: IncidentKind) => ({
    label: each ? words.kinds[each] : words.all,
    href: linkTo(['inbox'], { kind: each }),
    current: each === kind,
  });
  useKeys({ escape: isList ? undefined : () => go(back) });
  useLayoutEffect(() => void window.scrollTo(0, 0), [section, id]);

  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
        {isList ? (
          <NotifyButton />
        ) : (
          <a class="button quiet" href={back}>
            <ArrowLeft /> {words.back} <Key name="esc" />
          </a>
        )}
      </header>
      {isList && isOps && <PolicyOffer closable />}
      {isList && <IncidentList kind={kind} tabs={<Tabs label={title} tabs={[undefined, ...KINDS].map(tabOf)} />} />}
      {section === 'next' && <NextIncident kind={kind} firstId={query.incident} />}
      {section === 'incident' && id && <IncidentPage id={id} />}
    </div>
  );
}
