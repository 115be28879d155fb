import { History as HistoryIcon, RotateCcw } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { History } from '../../../shared/dictionary/api.ts';
import { useResource } from '../api/resource.ts';
import { Badge } from '../ui/badges.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { pathOf } from './draft.ts';
import { DifferenceView } from './preview.tsx';
import { useWords } from './words.ts';

export function HistoryView({ name }: { name: string }) {
  const words = useWords();
  const common = useCommonWords();
  const resource = useResource<History>(`${pathOf(name)}/history`);
  const [target, setTarget] = useState<number>();

  const list = ({ history }: History) => (
    <ol class="history">
      {history.map((change, index) => (
        <li key={change.revision} class="stack tight">
          <div class="row">
            <strong>{common.revision(change.revision)}</strong>
            <span class="muted grow">
              {change.to ? words.rolledBackTo(change.to) : words.changes[change.kind]} · <Text>{change.by}</Text> ·{' '}
              <Time at={change.at} /> · {words.rules(change.rules)}
            </span>
            {index === 0 && <Badge tone="good">{words.current}</Badge>}
            {index > 0 && change.kind !== 'delete' && (
              <button
                type="button"
                aria-label={`${words.rollBack}: ${common.revision(change.revision)}`}
                onClick={() => setTarget(change.revision)}
              >
                <RotateCcw /> {words.rollBack}
              </button>
            )}
          </div>
          <DifferenceView difference={change} />
        </li>
      ))}
    </ol>
  );

  return (
    <>
      <Loaded from={resource}>
        {(data) => (data.history.length > 0 ? list(data) : <Empty icon={HistoryIcon} title={words.noHistory} />)}
      </Loaded>
      {target !== undefined && (
        <ChangeDialog
          title={words.rollBackTo(target)}
          draft={{ name, kind: 'rollback', revision: target }}
          onClose={() => setTarget(undefined)}
        />
      )}
    </>
  );
}
