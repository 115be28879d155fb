import { History, Undo2 } from 'lucide-preact';
import type { PastDecisionList } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { useResource } from '../api/resource.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Empty, FaultNotice, Loaded } from '../ui/states.tsx';
import { Excerpt } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { DecisionBadge } from './decision-buttons.tsx';
import { undo } from './submit.tsx';
import { useDecisionWords } from './words.ts';

/** Lists the moderator's own latest decisions, so that one whose receipt has gone can still be undone. */
export function LatestDecisions({ onClose }: { onClose(): void }) {
  const words = useDecisionWords();
  const common = useCommonWords();
  const resource = useResource<PastDecisionList>('undo');
  const { run, busy, fault } = useAction();

  const list = ({ decisions }: PastDecisionList) => (
    <ol class="examples">
      {decisions.map(({ undo: value, decision, decided, first, at }) => (
        <li key={value}>
          <div class="grow">
            <span class="clamp">{first && <Excerpt marks={first.hits}>{first.text}</Excerpt>}</span>
            <small class="row">
              <DecisionBadge decision={decision} /> {common.cases(decided)} <Time at={at} />
            </small>
          </div>
          <button type="button" aria-disabled={busy} onClick={() => run(() => undo(value).then(onClose))}>
            <Undo2 /> {common.undo}
          </button>
        </li>
      ))}
    </ol>
  );

  return (
    <Dialog title={words.latest} onClose={onClose}>
      <FaultNotice fault={fault} />
      <Loaded from={resource}>
        {(data) => (data.decisions.length > 0 ? list(data) : <Empty icon={History} title={words.noneLatest} />)}
      </Loaded>
    </Dialog>
  );
}
