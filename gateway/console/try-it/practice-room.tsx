import { Check, SendHorizontal } from 'lucide-preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { SenderRecord } from '../../../shared/queue/api.ts';
import { useAction } from '../api/action.ts';
import { refresh, useResource } from '../api/resource.ts';
import { session } from '../api/session.ts';
import { Badge } from '../ui/badges.tsx';
import { FaultNotice } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { Examples } from './examples.tsx';
import { PracticeCases } from './practice-cases.tsx';
import { type Line, ROOM, Room } from './room.ts';
import { useWords } from './words.ts';

/** Shows on one screen how a message is masked in a room, becomes a case, and is changed by the decision. */
export function PracticeRoom() {
  const words = useWords();
  const room = useMemo(() => new Room(session.value?.token ?? ''), []);
  const lines = room.lines.value;
  const joined = room.joined.value;
  const [hasHit, setHasHit] = useState(false);
  const cases = useResource<SenderRecord>(`users/${room.user}`, {}, hasHit ? 1000 : undefined).data?.cases ?? [];

  useEffect(() => {
    room.open();
    return () => room.close();
  }, [room]);

  const say = async (text: string) => {
    if (!(await room.say(text))) return;
    setHasHit(true);
    refresh();
  };
  const progress = [hasHit, cases.length > 0, cases.some((each) => each.outcome)];

  return (
    <section class="card practice">
      <header class="padded stack">
        <div>
          <h2>{words.chat}</h2>
          <p class="muted">{words.chatHint}</p>
        </div>
        <ol class="steps">
          {words.steps.map((step, index) => (
            <li key={step} class={progress[index] ? 'done' : undefined}>
              <b>{progress[index] ? <Check aria-label={words.done} role="img" /> : index + 1}</b> {step}
            </li>
          ))}
        </ol>
      </header>
      <div class="panes">
        <div class="padded stack">
          <div class="row spread">
            <h3>#{ROOM}</h3>
            <Badge tone={joined ? 'good' : 'warn'}>{joined ? words.connected : words.connecting}</Badge>
          </div>
          <Lines lines={lines} self={room.user} />
          <Composer say={say} />
        </div>
        <div class="padded stack">
          <h3>{words.cases}</h3>
          <PracticeCases cases={cases} />
        </div>
      </div>
    </section>
  );
}

function Lines({ lines, self }: { lines: Line[]; self: string }) {
  const words = useWords();
  const log = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void log.current?.scrollTo(0, log.current.scrollHeight), [lines.at(-1)]);

  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it.
    <div ref={log} class="lines" role="log" aria-label={words.chat} tabIndex={0}>
      {lines.length === 0 && <p class="muted">{words.quiet}</p>}
      {lines.map(({ messageId, user, text, status }) => (
        <div key={messageId} class="line" data-own={user === self} data-status={status}>
          <small>{user === self ? words.you : <Text>{user}</Text>}</small>
          <p>{status === 'retracted' ? words.statuses.retracted : <Text>{text}</Text>}</p>
          {status && status !== 'retracted' && <small>{words.statuses[status]}</small>}
        </div>
      ))}
    </div>
  );
}

function Composer({ say }: { say(text: string): Promise<void> }) {
  const words = useWords();
  const [text, setText] = useState('');
  const { run, fault } = useAction();

  const send = async () => {
    await say(text);
    setText((now) => (now === text ? '' : now));
  };

  return (
    <>
      <FaultNotice fault={fault} />
      <form
        class="row"
        onSubmit={(event) => {
          event.preventDefault();
          if (text.trim()) run(send);
        }}
      >
        <input
          class="grow"
          aria-label={words.message}
          placeholder={words.message}
          autocomplete="off"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          <SendHorizontal /> {words.send}
        </button>
      </form>
      <Examples texts={words.chatExamples} onPick={(example) => run(() => say(example))} />
    </>
  );
}
