import type { Span } from '../../../shared/filter/result.ts';
import { excerptOf, runsOf } from './pieces.ts';
import { useCommonWords } from './words.ts';

/** Any text that the console did not write: messages, names, terms, notes. It cannot reach outside its own box. */
export function Text({ children, marks = [] }: { children: string; marks?: readonly Span[] }) {
  const words = useCommonWords();
  return (
    <bdi class="text">
      {runsOf(children, marks).map(({ marked, pieces }) => {
        const drawn = pieces.map(({ text, hidden }) =>
          hidden ? (
            <span class="unseen" dir="ltr" title={words.hidden}>
              {text}
            </span>
          ) : (
            text
          ),
        );
        return marked ? <mark>{drawn}</mark> : drawn;
      })}
    </bdi>
  );
}

export function Excerpt({ children, marks = [] }: { children: string; marks?: readonly Span[] }) {
  const { text, spans } = excerptOf(children, marks);
  return <Text marks={spans}>{text}</Text>;
}
