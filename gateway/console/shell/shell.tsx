import {
  BookText,
  ChartLine,
  CircleAlert,
  Compass,
  Inbox,
  ListChecks,
  Lock,
  LogOut,
  MessagesSquare,
  Settings2,
  ShieldHalf,
  Undo2,
  Users,
} from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import { useEffect, useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { IncidentSummary } from '../../../shared/queue/api.ts';
import { online } from '../api/request.ts';
import { useResource } from '../api/resource.ts';
import { type Session, signOut } from '../api/session.ts';
import { LatestDecisions } from '../decisions/latest-decisions.tsx';
import { DictionariesPage } from '../dictionaries/page.tsx';
import { useNotifications } from '../inbox/notifications.tsx';
import { InboxPage } from '../inbox/page.tsx';
import { OverviewPage } from '../overview/page.tsx';
import { PolicyPage } from '../policy/page.tsx';
import { ReviewPage } from '../review/page.tsx';
import { go, linkTo, route } from '../state/route.ts';
import { TeamPage } from '../team/page.tsx';
import { TryItPage } from '../try-it/page.tsx';
import { useKeys } from '../ui/keys.tsx';
import { Count } from '../ui/navigation.tsx';
import { Empty } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Toasts, undoShown } from '../ui/toast.tsx';
import { Brand, LanguageButton } from './brand.tsx';
import type { PageProps } from './page.ts';
import { Settings } from './settings.tsx';
import { useWords } from './words.ts';

const INBOX_POLL_MS = 2000;

const PAGES = [
  { name: 'inbox', icon: Inbox, Page: InboxPage, opsOnly: false },
  { name: 'review', icon: ListChecks, Page: ReviewPage, opsOnly: false },
  { name: 'policy', icon: ShieldHalf, Page: PolicyPage, opsOnly: false },
  { name: 'dictionaries', icon: BookText, Page: DictionariesPage, opsOnly: true },
  { name: 'try', icon: MessagesSquare, Page: TryItPage, opsOnly: false },
  { name: 'overview', icon: ChartLine, Page: OverviewPage, opsOnly: false },
  { name: 'team', icon: Users, Page: TeamPage, opsOnly: true },
] as const;

/** Draws the navigation and the current page for a person who has signed in. */
export function Shell({ session }: { session: Session }) {
  const words = useWords();
  const { path, query } = route.value;
  const isOnline = online.value;
  const inbox = useResource<IncidentSummary>('incidents/summary', {}, INBOX_POLL_MS);
  const [showSettings, setShowSettings] = useState(false);
  const [showLatest, setShowLatest] = useState(false);
  const main = useRef<HTMLElement>(null);

  const [name = 'inbox', ...rest] = path;
  const pages = PAGES.filter((page) => session.role === 'ops' || !page.opsOnly);
  const page = pages.find((each) => each.name === name);
  const title = page ? words.pages[page.name] : PAGES.some((each) => each.name === name) ? words.opsOnly : words.noPage;
  const waiting = inbox.data?.open;
  const props: PageProps = { title, path: rest, query, isOps: session.role === 'ops' };

  useEffect(() => {
    document.title = `${waiting ? `(${waiting}) ` : ''}${title} · hushgate`;
  }, [title, waiting]);
  useLayoutEffect(() => void window.scrollTo(0, 0), [name]);
  useKeys({
    ...Object.fromEntries(pages.map((each, index) => [index + 1, () => go(linkTo([each.name]))])),
    u: () => undoShown() || setShowLatest(true),
    '?': () => setShowSettings(true),
  });
  useNotifications();

  return (
    <div class="shell">
      <header class="sidebar">
        <button type="button" class="skip" onClick={() => main.current?.focus()}>
          {words.skip}
        </button>
        <Brand />
        <nav aria-label={words.navigation}>
          {pages.map((each) => (
            <a key={each.name} href={linkTo([each.name])} aria-current={each === page ? 'page' : undefined}>
              <each.icon /> <span>{words.pages[each.name]}</span>{' '}
              {each.name === 'inbox' && <Count of={waiting} urgent={Boolean(inbox.data?.urgent)} />}
            </a>
          ))}
        </nav>
        <Toasts />
        <div class="account">
          <button type="button" class="quiet" onClick={() => setShowLatest(true)}>
            <Undo2 /> <span class="label">{words.latest}</span>
          </button>
          <LanguageButton />
          <button type="button" class="quiet" onClick={() => setShowSettings(true)}>
            <Settings2 /> <span class="label">{words.settings}</span>
          </button>
          <div class="who">
            <p class="label">
              <Text>{session.name}</Text>
              <small>{words.roles[session.role]}</small>
              {session.limitedTo && (
                <small>
                  <Text>{session.limitedTo.map((glob) => `#${glob}`).join(', ')}</Text>
                </small>
              )}
            </p>
            <button
              type="button"
              class="quiet icon"
              aria-label={words.signOut}
              title={words.signOut}
              onClick={() => signOut()}
            >
              <LogOut />
            </button>
          </div>
        </div>
      </header>

      <main ref={main} tabIndex={-1}>
        {(!isOnline || inbox.fault?.code === 'unavailable') && (
          <p class="outage" role="alert">
            {isOnline ? words.unavailable : words.offline}
          </p>
        )}
        <ErrorBoundary key={name}>{page ? <page.Page {...props} /> : <MissingPage title={title} />}</ErrorBoundary>
      </main>
      {showLatest && <LatestDecisions onClose={() => setShowLatest(false)} />}
      {showSettings && <Settings onClose={() => setShowSettings(false)} />}
    </div>
  );
}

function MissingPage({ title }: { title: string }) {
  const words = useWords();
  return (
    <>
      <h1 class="screen-reader-only">{title}</h1>
      <Empty icon={title === words.opsOnly ? Lock : Compass} title={title}>
        <a class="button" href={linkTo(['inbox'])}>
          {words.toInbox}
        </a>
      </Empty>
    </>
  );
}

/** Catches an error thrown by a page, so that the rest of the console keeps working. */
function ErrorBoundary({ children }: { children: ComponentChildren }) {
  const words = useWords();
  const [error] = useErrorBoundary((thrown) => reportError(thrown));
  if (!error) return <>{children}</>;
  return (
    <Empty icon={CircleAlert} title={words.crashed} hint={<Text>{`${error}`}</Text>}>
      <button type="button" onClick={() => location.reload()}>
        {words.reload}
      </button>
    </Empty>
  );
}
