import type { PolicyDetails, PolicyWritten } from '../../policy/api.ts';
import { type RequestOptions, request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { Text } from '../ui/text.tsx';
import { toast } from '../ui/toast.tsx';
import { useWords } from './words.ts';

/** Makes the header that refuses a write if someone else has changed the policy since these details were read. */
export const unchangedSince = ({ policy, revision }: PolicyDetails): Record<string, string> =>
  policy ? { 'if-match': `"${revision}"` } : { 'if-none-match': '*' };

/** Changes the policy, waits until the gateways run the change, and reports how that went. */
export async function writePolicy(
  method: 'PUT' | 'POST' | 'DELETE',
  path: string,
  options: RequestOptions,
): Promise<void> {
  const written = await request<PolicyWritten>(method, path, { ...options, query: { wait: true } });
  toast(<Rollout written={written} removed={method === 'DELETE'} />, written.live === false ? 'bad' : 'good');
  refresh();
}

function Rollout({ written, removed }: { written: PolicyWritten; removed: boolean }) {
  const words = useWords();
  const { live, gateways = 0, lagging = [], silent = [] } = written;
  if (live === false) return <Text>{words.lagging([...lagging, ...silent].map(({ url }) => url).join(', '))}</Text>;
  return <>{removed ? words.removed : words.live(gateways)}</>;
}
