import { History, RotateCcw } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { PolicyHistory } from '../../policy/api.ts';
import { useResource } from '../api/resource.ts';
import { Badge } from '../ui/badges.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Time } from '../ui/time.tsx';
import { useCommonWords } from '../ui/words.ts';
import { CheckNames } from './check-name.tsx';
import { PreviewDialog } from './preview-dialog.tsx';
import { useWords } from './words.ts';
import { writePolicy } from './write.tsx';

type Change = PolicyHistory['history'][number];

export function PolicyHistoryView() {
  const words = useWords();
  const common = useCommonWords();
  const resource = useResource<PolicyHistory>('policy/history');
  const [target, setTarget] = useState<Change>();
  const close = () => setTarget(undefined);

  const row = (change: Change, index: number) => (
    <li key={change.revision} class="stack tight">
      <div class="row">
        <strong>{common.revision(change.revision)}</strong>
        <span class="muted grow">
          {words.kinds[change.kind]} · <Text>{change.by}</Text> · <Time at={change.at} />
        </span>
        {index === 0 && <Badge tone="good">{words.current}</Badge>}
        {index > 0 && change.policy && (
          <button
            type="button"
            aria-label={`${words.rollBack}: ${common.revision(change.revision)}`}
            onClick={() => setTarget(change)}
          >
            <RotateCcw /> {words.rollBack}
          </button>
        )}
      </div>
      <CheckNames names={change.changed} />
      {change.policy && (
        <details>
          <summary>{words.asJson}</summary>
          <code>
            <Text>{JSON.stringify(change.policy, null, 2)}</Text>
          </code>
        </details>
      )}
    </li>
  );

  return (
    <div class="card">
      <Loaded from={resource}>
        {({ history }) =>
          history.length > 0 ? (
            <ol class="history">{history.map(row)}</ol>
          ) : (
            <Empty icon={History} title={words.noHistory} />
          )
        }
      </Loaded>
      {target?.policy && (
        <PreviewDialog
          title={words.rollBackTo(target.revision)}
          policy={target.policy}
          onApply={() => writePolicy('POST', 'policy/rollback', { body: { revision: target.revision } }).then(close)}
          onClose={close}
        />
      )}
    </div>
  );
}
