import type { Report } from '../../../shared/queue/api.ts';
import { Badge } from '../ui/badges.tsx';
import { Text } from '../ui/text.tsx';
import { useWords } from './words.ts';

// A first report weighs 1. A reporter is marked only when their record is clearly better or worse than that.
const TRUSTED_WEIGHT = 1.3;
const DOUBTED_WEIGHT = 0.7;

export function Reports({ reports }: { reports: Report[] }) {
  const words = useWords();
  if (reports.length === 0) return null;
  return (
    <section class="context reports">
      <h2>{words.reports}</h2>
      <ul>
        {reports.map(({ caseId, reporter, reason, weight }) => (
          <li key={`${caseId} ${reporter}`}>
            <p class="grow">
              <b>
                <Text>{reporter}</Text>
              </b>{' '}
              {reason ? <Text>{reason}</Text> : <i class="muted">{words.noReason}</i>}
            </p>
            {weight >= TRUSTED_WEIGHT && <Badge tone="good">{words.reporters.trusted}</Badge>}
            {weight <= DOUBTED_WEIGHT && <Badge>{words.reporters.doubted}</Badge>}
          </li>
        ))}
      </ul>
    </section>
  );
}
