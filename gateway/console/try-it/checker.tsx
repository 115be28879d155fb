import { useRef, useState } from 'preact/hooks';
import type { Result } from '../../../shared/filter/result.ts';
import { request } from '../api/request.ts';
import { useLoaded } from '../api/resource.ts';
import { useDebounced } from '../state/debounced.ts';
import { VerdictBadge } from '../ui/badges.tsx';
import { Input } from '../ui/fields.tsx';
import { Hits } from '../ui/hits.tsx';
import { FaultNotice } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { useCommonWords } from '../ui/words.ts';
import { Examples } from './examples.tsx';
import { useWords } from './words.ts';

type Checked = Result & { revision: number; typed: string };

export function Checker() {
  const words = useWords();
  const [typed, setTyped] = useState('');
  const [typedRoom, setTypedRoom] = useState('');
  const text = useDebounced(typed);
  const room = useDebounced(typedRoom.trim()) || undefined;

  const { data, fault } = useLoaded(JSON.stringify([text, room]), async (signal) => {
    if (text === '') return undefined;
    return { ...(await request<Checked>('POST', 'check', { body: { text, room }, signal })), typed: text };
  });
  // The last verdict stays until the next arrives, so that the page does not jump with each key.
  const last = useRef<Checked | undefined>(undefined);
  if (data || fault || text === '') last.current = data;

  return (
    <section class="card checker">
      <div class="padded stack">
        <header>
          <h2>{words.check}</h2>
          <p class="muted">{words.checkHint}</p>
        </header>
        <div class="inputs">
          <Input
            label={words.text}
            placeholder={words.placeholder}
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
          <Input
            label={words.room}
            placeholder={words.optional}
            value={typedRoom}
            onInput={(event) => setTypedRoom(event.currentTarget.value)}
          />
        </div>
        <Examples texts={words.checkExamples} onPick={setTyped} />
        <FaultNotice fault={fault} />
      </div>
      <div role="status">{last.current && <Verdict {...last.current} />}</div>
      {last.current && last.current.hits.length > 0 && <Hits text={last.current.typed} hits={last.current.hits} />}
    </section>
  );
}

function Verdict({ action, text, revision }: Checked) {
  const words = useWords();
  const common = useCommonWords();
  return (
    <div class="row verdict">
      <VerdictBadge action={action} />
      <span class="muted">{words.shown}</span>
      <p class="grow">{action === 'hold' || action === 'block' ? <i>{words.nothing}</i> : <Text>{text}</Text>}</p>
      <small>{common.revision(revision)}</small>
    </div>
  );
}
