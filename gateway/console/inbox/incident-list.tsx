import { CheckCheck, Play, Waves } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import type { Incident, IncidentKind, IncidentPage } from '../../../shared/queue/api.ts';
import { usePages } from '../api/pages.ts';
import { session } from '../api/session.ts';
import { PendingBans } from '../sanctions/pending-bans.tsx';
import { go, linkTo } from '../state/route.ts';
import { Key, useKeys } from '../ui/keys.tsx';
import { PageButtons } from '../ui/navigation.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Excerpt } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { IncidentFacts, KindIcon } from './incident-facts.tsx';
import { useWords } from './words.ts';

const POLL_MS = 3000;

/** Opening an incident claims it, unless another moderator has it. */
export const linkToIncident = ({ id, claimedBy }: Incident, kind?: IncidentKind): string =>
  claimedBy ? linkTo(['inbox', 'incident', id]) : linkTo(['inbox', 'next'], { kind, incident: id });

export function IncidentList({ kind, tabs }: { kind?: IncidentKind; tabs: ComponentChildren }) {
  const words = useWords();
  const list = useRef<HTMLOListElement>(null);
  const pages = usePages<IncidentPage>('incidents', { kind, limit: 25 }, (page) => page.incidents, POLL_MS);
  const free = pages.data?.incidents.filter(({ claimedBy }) => !claimedBy) ?? [];
  const wave = free.find((each) => each.kind === 'wave');
  const start = linkTo(['inbox', 'next'], { kind });

  const step = (by: number) => {
    const links = [...(list.current?.querySelectorAll('a') ?? [])];
    const at = links.indexOf(document.activeElement as HTMLAnchorElement);
    links[at < 0 ? 0 : at + by]?.focus();
  };
  useKeys({
    j: () => step(1),
    k: () => step(-1),
    enter: () => go(start),
    w: wave && (() => go(linkToIncident(wave, kind))),
  });

  return (
    <>
      <div class="toolbar">
        {tabs}
        <div class="row">
          {wave && (
            <a class="button wide-only" href={linkToIncident(wave, kind)} aria-keyshortcuts="w">
              <Waves /> {words.firstWave} <Key name="w" />
            </a>
          )}
          {free.length > 0 && (
            <a class="button primary wide-only" href={start}>
              <Play /> {words.start} <Key name="↵" />
            </a>
          )}
        </div>
      </div>
      <div class="card">
        <Loaded from={pages}>
          {({ incidents }) =>
            incidents.length === 0 ? (
              <Empty icon={CheckCheck} title={kind ? words.noneOfKind : words.clear} hint={words.clearHint}>
                <a class="button" href={linkTo(['review', 'waiting'])}>
                  {words.routine}
                </a>
              </Empty>
            ) : (
              <ol ref={list} class="incidents" aria-label={words.incidents}>
                {incidents.map((incident) => (
                  <IncidentRow key={incident.id} incident={incident} href={linkToIncident(incident, kind)} />
                ))}
              </ol>
            )
          }
        </Loaded>
        <PageButtons pager={pages.pager} />
      </div>
      {!session.value?.limitedTo && <PendingBans />}
    </>
  );
}

function IncidentRow({ incident, href }: { incident: Incident; href: string }) {
  const words = useWords();
  const { kind, worst, lastAt } = incident;
  return (
    <li>
      <a href={href}>
        <KindIcon kind={kind} />
        <span class="grow">
          <span class="clamp">
            <b>{words.kinds[kind]}</b> <Excerpt marks={worst.hits}>{worst.text}</Excerpt>
          </span>
          <IncidentFacts incident={incident} />
        </span>
        <small class="wide-only">
          <Time at={lastAt} />
        </small>
      </a>
    </li>
  );
}
