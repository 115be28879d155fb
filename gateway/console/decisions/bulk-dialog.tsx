import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { BulkPreview, Decision } from '../../../shared/queue/api.ts';
import { usePreview } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { type QuickSanction, QuickSanctionSelect } from '../sanctions/quick-sanction.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { RoomCounts } from '../ui/rooms.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { FullMessage } from '../ui/text.tsx';
import { useDecisionWords } from './words.ts';

/** This is what the moderator agreed to. */
export interface Agreed extends Pick<BulkPreview, 'asOf'> {
  worst: NonNullable<BulkPreview['worst']>;
  sanction: QuickSanction;
}

interface BulkDialogProps {
  /** Names the route that counts the cases, and the body to send to it. */
  preview: { path: string; body: object };
  /** Says in words which cases are covered. */
  description?: ComponentChildren;
  decision: Decision;
  sanction?: QuickSanction;
  onAgree(agreed: Agreed): Promise<void>;
  onClose(): void;
}

/** Asks before a decision on many cases. It states their count, their scope and the worst text among them. */
export function BulkDialog({
  decision,
  preview: { path, body },
  description,
  onAgree,
  onClose,
  ...props
}: BulkDialogProps) {
  const words = useDecisionWords();
  const format = useFormat();
  const preview = usePreview<BulkPreview>(path, body);
  const [sanction, setSanction] = useState(props.sanction);
  const { data } = preview;
  const isDismissal = decision === 'dismiss';
  const label = isDismissal ? words.dismissAndPublish : words.decisions[decision];

  const run = async () => {
    if (!data?.worst) return;
    const canSanction = !isDismissal && data.users > 0;
    await onAgree({ asOf: data.asOf, worst: data.worst, sanction: canSanction ? sanction : undefined });
    onClose();
  };

  return (
    <Dialog
      title={data ? words.ask(label, data.cases) : words.counting}
      submit={{ label, danger: decision !== 'confirm', disabled: !data?.worst, focused: true, run }}
      onClose={onClose}
    >
      {description}
      <Loaded from={preview}>
        {({ worst, rooms, ...counts }) =>
          worst ? (
            <>
              <div class="tallies three">
                {(['cases', 'users', 'held'] as const).map((name) => (
                  <p key={name} class={counts[name] === 0 ? 'zero' : undefined}>
                    <b>{format.number(counts[name])}</b> {words.tallies[name]}
                  </p>
                ))}
              </div>
              <RoomCounts rooms={rooms} />
              <div class="quote worst">
                <small>{words.worst}</small>
                <FullMessage marks={worst.hits}>{worst.text}</FullMessage>
              </div>
              {isDismissal && <Notice>{words.publishWarning}</Notice>}
              {!isDismissal && counts.users > 0 && (
                <QuickSanctionSelect label={words.sanctionEach(counts.users)} value={sanction} onChange={setSanction} />
              )}
            </>
          ) : (
            <Notice>{words.nothingLeft}</Notice>
          )
        }
      </Loaded>
    </Dialog>
  );
}
