import type { Policy } from '../../../shared/conduct/policy.ts';
import type { PolicyPreview } from '../../policy/api.ts';
import { usePreview } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { VerdictBadge } from '../ui/badges.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { GatewayMessage } from '../ui/gateway-message.tsx';
import { FaultNotice, Loading, Notice } from '../ui/states.tsx';
import { Excerpt } from '../ui/text.tsx';
import { CheckName, CheckNames } from './check-name.tsx';
import { useWords } from './words.ts';

interface PreviewDialogProps {
  title: string;
  policy: Policy;
  onApply(): Promise<void>;
  onClose(): void;
}

/** Shows what a policy would have done to the gateway's recent messages. It cannot be applied before that is shown. */
export function PreviewDialog({ title, policy, onApply, onClose }: PreviewDialogProps) {
  const words = useWords();
  const { data, fault } = usePreview<PolicyPreview>('policy/preview', policy);
  // A gateway that keeps no recent messages refuses every preview, but can still take a policy.
  const submit = { label: words.apply, disabled: !data && !fault, run: onApply };
  return (
    <Dialog title={title} wide submit={submit} onClose={onClose}>
      <section class="stack preview" aria-label={words.preview} aria-live="polite" tabIndex={-1} autofocus>
        <FaultNotice fault={fault} />
        {!data && !fault && <Loading />}
        {data?.warnings.map((warning) => (
          <Notice key={warning}>
            <GatewayMessage>{warning}</GatewayMessage>
          </Notice>
        ))}
        {data && (
          <p class="row">
            {data.changed.length > 0 ? <b>{words.changes}</b> : words.noChange} <CheckNames names={data.changed} />
          </p>
        )}
        {data && (data.messages === 0 ? <p class="muted">{words.noTraffic}</p> : <Effects {...data} />)}
      </section>
    </Dialog>
  );
}

function Effects(preview: PolicyPreview) {
  const words = useWords();
  const format = useFormat();
  const { messages, spanMs, stopped, stoppedByDictionaries, checks } = preview;
  const quiet = checks.filter(({ fired }) => fired === 0).map(({ check }) => check);
  return (
    <>
      <h3>{words.tried(messages, format.duration(spanMs))}</h3>
      <div class="tallies three">
        {(['stopped', 'cases', 'incidents'] as const).map((name) => (
          <p key={name} class={preview[name] === 0 ? 'zero' : undefined}>
            <b>{format.number(preview[name])}</b> {words.effects[name]}{' '}
            {name === 'stopped' && `(${format.percent(stopped / messages)})`}
          </p>
        ))}
      </div>
      {stoppedByDictionaries > 0 && <small>{words.byDictionaries(stoppedByDictionaries)}</small>}
      {checks
        .filter(({ fired }) => fired > 0)
        .map(({ check, fired, senders, examples }) => (
          <div key={check}>
            <p class="row spread">
              <b>
                <CheckName name={check} />
              </b>{' '}
              <small>{words.fired(fired, senders)}</small>
            </p>
            <ul class="examples">
              {examples.map(({ text, pieces, action }, index) => (
                <li key={index}>
                  <span class="grow clamp">
                    <Excerpt>{pieces?.join(' / ') ?? text}</Excerpt>
                  </span>{' '}
                  <VerdictBadge action={action} />
                </li>
              ))}
            </ul>
          </div>
        ))}
      {quiet.length > 0 && (
        <p class="row muted">
          {words.neverFired} <CheckNames names={quiet} />
        </p>
      )}
    </>
  );
}
