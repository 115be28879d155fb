import { Hash } from 'lucide-preact';
import type { ComponentChildren } from 'preact';
import type { Case, CaseDetail } from '../../../shared/queue/api.ts';
import { caseKindOf } from '../../review/cases/kinds.ts';
import { useFormat } from '../language/format.ts';
import { CheckNames } from '../policy/check-name.tsx';
import { Severity } from '../ui/badges.tsx';
import { Hits } from '../ui/hits.tsx';
import { Notice } from '../ui/states.tsx';
import { FullMessage, Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { CaseBadge } from './case-status.tsx';
import { Context } from './context.tsx';
import { Reports } from './reports.tsx';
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

/** Shows a case. `children` are drawn right below its message. */
export function CaseView({ detail, children }: { detail: CaseDetail; children?: ComponentChildren }) {
  const words = useWords();
  const common = useCommonWords();
  const { user, room, text, hits, checks = [], pieces = [], reports = [] } = detail;
  const { isMessage } = caseKindOf(detail);

  return (
    <article aria-label={words.case}>
      <header class="row">
        <CaseBadge subject={detail} />
        {(hits.length > 0 || checks.length > 0) && <Severity level={detail.severity} />}
        {isMessage && (
          <span class="with-icon muted">
            <Hash /> {room === null ? common.noRoom : <Text>{room}</Text>}
          </span>
        )}
        <span class="muted small when">
          <Time at={detail.at} /> {hits.length > 0 && <span class="label">· {common.revision(detail.revision)}</span>}
        </span>
      </header>

      <div class="message" aria-live="polite" aria-atomic="true">
        <p class="author">{user === null ? common.anonymous : <Text>{user}</Text>}</p>
        <FullMessage marks={hits}>{text}</FullMessage>
      </div>
      {isMessage && (
        <dl class="shown">
          <dt>{words.shown}</dt>
          <dd class="clamp">
            <Shown subject={detail} />
          </dd>
          {checks.length > 0 && <dt>{words.checks}</dt>}
          {checks.length > 0 && (
            <dd>
              <CheckNames names={checks} />
            </dd>
          )}
          {pieces.length > 0 && <dt>{words.pieces}</dt>}
          {pieces.length > 0 && (
            <dd class="terms">
              {pieces.map((piece, index) => (
                <code key={index}>
                  <Text>{piece}</Text>
                </code>
              ))}
            </dd>
          )}
        </dl>
      )}
      {detail.escalated && (
        <Notice>
          {words.escalated} <Text>{detail.escalated}</Text>
        </Notice>
      )}

      <Reports reports={reports} />
      {children}
      {hits.length > 0 && <Hits text={text} hits={hits} />}
      <Context detail={detail} />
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
