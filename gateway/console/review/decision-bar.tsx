import { Coffee, Ellipsis, ShieldCheck, SkipForward } from 'lucide-preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Claim, Decision, DecisionAnswer } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { useFormat } from '../language/format.ts';
import { linkTo } from '../state/route.ts';
import { Input, Select } from '../ui/fields.tsx';
import { Key, useKeys } from '../ui/keys.tsx';
import { Text } from '../ui/text.tsx';
import { toast, toastFault } from '../ui/toast.tsx';
import type { CaseClaimer, DecisionDraft } from './claimer.ts';
import { DECISION_KEYS, DecisionButtons, useDecisionChoices } from './decision-buttons.tsx';
import { ProposeDialog } from './propose.tsx';
import { QUICK_SANCTIONS } from './sanction-choices.ts';
import { useWords } from './words.ts';

/** Decisions are ignored for this long after a case appears, so that a double tap cannot decide a case unread. */
const DOUBLE_TAP_MS = 300;
const SCOPES = ['case', 'user', 'text'] as const;

/**
 * These options are sent with the decision. `sanction` is a position in `QUICK_SANCTIONS` counted from 1, or 0 for
 * none.
 */
const BLANK = { note: '', sanction: 0, scope: 'case' as (typeof SCOPES)[number], proposing: false, ready: false };

/**
 * Shows the decisions and their options. It stays mounted between cases, so that the focus stays on the button just
 * pressed.
 */
export function DecisionBar({ claimer, claim }: { claimer: CaseClaimer; claim: Claim }) {
  const words = useWords();
  const format = useFormat();
  const { run, busy } = useAction(toastFault);
  const [draft, setDraft] = useState({ ...BLANK, lease: claim.lease });
  const [expanded, setExpanded] = useState(false);
  const options = useRef<HTMLDivElement>(null);

  const fresh = { ...BLANK, lease: claim.lease };
  const { note, sanction, scope, proposing, ready } = draft.lease === claim.lease ? draft : fresh;
  const edit = (change: Partial<typeof BLANK>) =>
    setDraft((last) => ({ ...(last.lease === claim.lease ? last : fresh), ...change }));

  useEffect(() => {
    const timer = setTimeout(() => edit({ ready: true }), DOUBLE_TAP_MS);
    return () => clearTimeout(timer);
  }, [claim.lease]);
  useLayoutEffect(() => void window.scrollTo(0, 0), [claim.lease]);

  const hasSender = claim.case.user !== null;
  const scopes = SCOPES.filter((each) => hasSender || each !== 'user');
  const sanctions = hasSender ? QUICK_SANCTIONS : [];
  const waiting = busy || !ready;
  const choices = useDecisionChoices(scope === 'case' ? claim.case.action : 'several');

  async function submit(decision: Decision, allow?: DecisionDraft['allow']) {
    const reason = note.trim() || undefined;
    const answer = await claimer.decide({
      decision,
      note: reason,
      sanction: sanction > 0 ? { ...sanctions[sanction - 1], reason } : undefined,
      also: scope === 'case' ? undefined : scope,
      allow,
    });
    const extra = allow ? words.proposed : sanction > 0 && words.inForce[sanctions[sanction - 1].kind];
    if (answer) toast(<DecisionSummary decision={decision} answer={answer} extra={extra} />);
  }

  const decide = (decision: Decision) => {
    if (!waiting && !(decision === 'dismiss' && sanction > 0)) run(() => submit(decision));
  };
  const skip = () => run(() => claimer.skip());
  const propose = () => {
    if (!waiting) edit({ proposing: true, sanction: 0 });
  };
  const reveal = (change: Partial<typeof BLANK>) => {
    setExpanded(true);
    edit(change);
  };

  useKeys({
    [DECISION_KEYS.confirm]: () =>
      decide(choices.some(({ decision }) => decision === 'confirm') ? 'confirm' : 'remove'),
    [DECISION_KEYS.dismiss]: () => decide('dismiss'),
    [DECISION_KEYS.remove]: () => decide('remove'),
    s: skip,
    p: propose,
    m: () => reveal({ sanction: (sanction + 1) % (sanctions.length + 1) }),
    a: () => reveal({ scope: scopes[(scopes.indexOf(scope) + 1) % scopes.length] }),
    n: () => {
      // On a phone the field is hidden until now, and cannot take the focus before the next redraw.
      options.current?.classList.add('expanded');
      setExpanded(true);
      options.current?.querySelector('input')?.focus();
    },
  });

  return (
    <section class="decision-bar" aria-label={words.decision}>
      <div ref={options} class={expanded ? 'options expanded' : 'options'}>
        <Input
          label={words.note}
          shortcut={<Key name="n" />}
          placeholder={words.optional}
          maxLength={2000}
          value={note}
          onInput={(event) => edit({ note: event.currentTarget.value })}
          onKeyDown={(event) => {
            if (!event.isComposing && ['Enter', 'Escape'].includes(event.key)) event.currentTarget.blur();
          }}
        />
        <Select
          label={words.sanction}
          shortcut={<Key name="m" />}
          class={sanction > 0 ? 'set' : undefined}
          disabled={!hasSender}
          choices={[
            ['0', words.none],
            ...sanctions.map(({ kind, duration }, index) => {
              return [`${index + 1}`, words.sanctionFor(words.kinds[kind], format.duration(duration, 'long'))] as const;
            }),
          ]}
          value={sanction}
          onChange={(event) => edit({ sanction: event.currentTarget.selectedIndex })}
        />
        <Select
          label={words.applyTo}
          shortcut={<Key name="a" />}
          class={scope === 'case' ? undefined : 'set'}
          choices={scopes.map((each) => [each, words.scopes[each]])}
          value={scope}
          onChange={(event) => edit({ scope: scopes[event.currentTarget.selectedIndex] })}
        />
      </div>

      <DecisionButtons choices={choices} waiting={waiting} sanctioned={sanction > 0} keys onDecide={decide} />

      <div class="row minor">
        <button type="button" class="quiet" aria-keyshortcuts="s" onClick={skip}>
          <SkipForward /> {words.skip} <Key name="s" />
        </button>
        <button type="button" class="quiet" aria-keyshortcuts="p" onClick={propose}>
          <ShieldCheck /> {words.proposeShort} <Key name="p" />
        </button>
        <button type="button" class="quiet" aria-keyshortcuts="b" onClick={() => claimer.pause()}>
          <Coffee /> {words.pause} <Key name="b" />
        </button>
        <button type="button" class="quiet expand" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
          <Ellipsis /> {words.options}
        </button>
      </div>

      {proposing && (
        <ProposeDialog
          subject={claim.case}
          onPropose={(allow) => submit('dismiss', allow)}
          onClose={() => edit({ proposing: false })}
        />
      )}
    </section>
  );
}

function DecisionSummary({
  decision,
  answer,
  extra,
}: {
  decision: Decision;
  answer: DecisionAnswer;
  extra: string | false;
}) {
  const words = useWords();
  const details = [answer.decided > 1 && words.cases(answer.decided), extra].filter(Boolean);
  return (
    <span class="receipt">
      <strong>{[words.decided[decision], ...details].join(' · ')}</strong>{' '}
      <a href={linkTo(['review', 'case', answer.case.id])}>
        <Text>{answer.case.masked}</Text>
      </a>
    </span>
  );
}
