import { Hash } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import type { Case, CaseDetail } from '../../../shared/queue/api.ts';
import { useFormat } from '../language/format.ts';
import { Severity, VerdictBadge } from '../ui/badges.tsx';
import { Hits } from '../ui/hits.tsx';
import { Notice } from '../ui/states.tsx';
import { FullMessage, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { SenderCard } from './sender.tsx';
import { useWords } from './words.ts';

/** Lays out a case with its sender beside it, and `children` below it. */
export function CaseLayout({ detail, children }: { detail: CaseDetail; children: ComponentChildren }) {
  return (
    <div class="case-layout">
      <div class="card case">
        <CaseView detail={detail} />
        {children}
      </div>
      <SenderCard record={detail.sender} />
    </div>
  );
}

function CaseView({ detail }: { detail: CaseDetail }) {
  const words = useWords();
  const common = useCommonWords();
  const format = useFormat();
  const { user, room, text, hits, context } = detail;

  return (
    <article aria-label={words.case}>
      <header class="row">
        <VerdictBadge action={detail.action} />
        <Severity level={detail.severity} />
        <span class="with-icon muted room">
          <Hash /> {room === null ? words.noRoom : <Text>{room}</Text>}
        </span>
        <span class="muted small">
          <Time at={detail.at} /> <span class="label">· {common.revision(detail.revision)}</span>
        </span>
      </header>

      <div class="message" aria-live="polite" aria-atomic="true">
        <p class="author">{user === null ? words.anonymous : <Text>{user}</Text>}</p>
        <FullMessage marks={hits}>{text}</FullMessage>
      </div>
      <dl class="shown">
        <dt>{words.shown}</dt>
        <dd class="clamp">
          <Shown subject={detail} />
        </dd>
      </dl>
      {detail.escalated && (
        <Notice>
          {words.escalated} <Text>{detail.escalated}</Text>
        </Notice>
      )}

      <Hits text={text} hits={hits} />

      {context.length > 0 && (
        <section class="context">
          <h2>{words.context}</h2>
          <ol>
            {context.map((line, index) => (
              <li key={index} class={user !== null && line.user === user ? 'same' : undefined}>
                <time>{format.clock(line.at)}</time>
                <b>{line.user === null ? words.anonymous : <Text>{line.user}</Text>}</b>
                <Text>{line.text}</Text>
              </li>
            ))}
          </ol>
        </section>
      )}
      {detail.meta !== undefined && (
        <details key={detail.id}>
          <summary>{words.meta}</summary>
          <code>
            <Text>{JSON.stringify(detail.meta, null, 2)}</Text>
          </code>
        </details>
      )}
    </article>
  );
}

function Shown({ subject: { action, masked, heldUntil } }: { subject: Case }) {
  const words = useWords();
  const format = useFormat();
  if (action === 'mask') return <Text>{masked}</Text>;
  if (action === 'flag') return <i>{words.shownAsTyped}</i>;
  if (heldUntil === undefined) return <i>{words.shownNothing}</i>;
  return <i>{words.shownHeld(format.minute(heldUntil))}</i>;
}
