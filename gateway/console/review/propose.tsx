import type { Span } from '../../../shared/filter/result.ts';
import type { Case } from '../../../shared/queue/api.ts';
import { Dialog } from '../ui/dialog.tsx';
import { fieldValue, Input, Select } from '../ui/fields.tsx';
import { Text } from '../ui/text.tsx';
import { plainText } from '../ui/text-pieces.ts';
import { useCommonWords } from '../ui/words.ts';
import { useWords } from './words.ts';

/**
 * Suggests an allow phrase: the whole word around a hit. If the hit is a whole word already, a neighbouring word is
 * added, because allowing the term alone would switch its rule off.
 */
function phraseAround(text: string, { start, end }: Span): string {
  const words = [...new Intl.Segmenter(undefined, { granularity: 'word' }).segment(text)]
    .filter((word) => word.isWordLike)
    .map(({ index, segment }) => ({ start: index, end: index + segment.length }));
  const touched = words.filter((word) => word.end > start && word.start < end);
  const from = Math.min(start, touched[0]?.start ?? start);
  const to = Math.max(end, touched.at(-1)?.end ?? end);
  if (from < start || to > end) return text.slice(from, to);
  const after = words.find((word) => word.start >= end && word.start <= end + 1);
  const before = words.findLast((word) => word.end <= start && word.end >= start - 1);
  return after ? text.slice(start, after.end) : text.slice(before?.start ?? start, end);
}

interface ProposeProps {
  subject: Case;
  onPropose(allow: { phrase: string; dictionary?: string }): Promise<void>;
  onClose(): void;
}

export function ProposeDialog({ subject: { text, hits }, onPropose, onClose }: ProposeProps) {
  const words = useWords();
  const common = useCommonWords();
  const dictionaries = [...new Set(hits.map((hit) => hit.dictionary))];
  const run = (form: FormData) =>
    onPropose({ phrase: fieldValue(form, 'phrase') ?? '', dictionary: fieldValue(form, 'dictionary') });

  return (
    <Dialog title={words.propose} submit={{ label: words.dismissAndPropose, run }} onClose={onClose}>
      <p class="quote">
        <Text marks={hits}>{text}</Text>
      </p>
      <Input
        label={words.phrase}
        hint={words.proposeHint}
        name="phrase"
        defaultValue={hits[0] && phraseAround(text, hits[0])}
        required
        autofocus
      />
      {dictionaries.length > 1 && (
        <Select
          label={common.dictionary}
          name="dictionary"
          choices={dictionaries.map((name) => [name, plainText(name)])}
        />
      )}
    </Dialog>
  );
}
