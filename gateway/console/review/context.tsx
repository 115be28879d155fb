import { Flag } from 'lucide-preact';
import type { CaseDetail, OpenedCase } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { request } from '../api/request.ts';
import { refresh } from '../api/resource.ts';
import { useFormat } from '../language/format.ts';
import { linkTo, pathSegment } from '../state/route.ts';
import { Text } from '../ui/text.tsx';
import { excerptOf, plainText } from '../ui/text-pieces.ts';
import { toast, toastFault } from '../ui/toast.tsx';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';

/** Shows the messages that came before a case. A moderator can open a case for any of them. */
export function Context({ detail: { id, user, context } }: { detail: CaseDetail }) {
  const words = useWords();
  const common = useCommonWords();
  const format = useFormat();
  const { run } = useAction(toastFault);
  if (context.length === 0) return null;

  const open = async (index: number) => {
    const { caseId } = await request<OpenedCase>('POST', `cases/${pathSegment(id)}/context`, { body: { index } });
    toast(
      <span class="receipt">
        {words.opened} <a href={linkTo(['review', 'case', caseId])}>{words.take}</a>
      </span>,
    );
    refresh();
  };

  return (
    <section class="context">
      <h2>{words.context}</h2>
      <ol>
        {context.map((line, index) => (
          <li key={index} class={user !== null && line.user === user ? 'same' : undefined}>
            <p class="grow">
              <time>{format.clock(line.at)}</time>
              <b>{line.user === null ? common.anonymous : <Text>{line.user}</Text>}</b>
              <Text>{line.text}</Text>
            </p>
            <button
              type="button"
              class="quiet icon"
              title={words.openCase}
              aria-label={`${words.openCase}: ${plainText(excerptOf(line.text, []).text)}`}
              onClick={() => run(() => open(index))}
            >
              <Flag />
            </button>
          </li>
        ))}
      </ol>
    </section>
  );
}
