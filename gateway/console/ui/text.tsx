import type { Span } from '../../../shared/filter/result.ts';
import { excerptOf, runsOf } from './text-pieces.ts';
import { useCommonWords } from './words.ts';

/**
 * Draws text that the console did not write, such as a message or a name. The text cannot affect anything around it.
 */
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
