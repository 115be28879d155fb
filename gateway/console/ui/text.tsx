import type { Span } from '../../../shared/filter/result.ts';
import { excerptOf, plainText, runsOf } from './text-pieces.ts';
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

const MAX_LINES = 8;
const MAX_LARGE_LENGTH = 280;

/** Shows the message to be judged. A message of very many lines is run together, so that all of it is in sight. */
export function FullMessage({ children, marks }: { children: string; marks?: readonly Span[] }) {
  const words = useCommonWords();
  const lines = plainText(children).split('\n').length;
  const joined = lines > MAX_LINES;
  return (
    <>
      <p class={children.length > MAX_LARGE_LENGTH ? 'typed long' : 'typed'} data-joined={joined}>
        <Text marks={marks}>{children}</Text>
      </p>
      {joined && <small>{words.joinedLines(lines)}</small>}
    </>
  );
}
