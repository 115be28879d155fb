import { ListFilter, X } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { CaseFilter, Decision } from '../../../shared/queue/api.ts';
import { go, linkTo, type Route } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { type Choice, fieldValue, Input, Select } from '../ui/fields.tsx';
import { Key, useKeys } from '../ui/keys.tsx';
import { Text } from '../ui/text.tsx';
import { useCommonWords } from '../ui/words.ts';
import { DECISIONS } from './decision-buttons.tsx';
import { useWords } from './words.ts';

export type Filter = CaseFilter & { decision?: Decision };

const FIELDS = ['room', 'user', 'category', 'minSeverity', 'held', 'decision'] as const;
const BUILT_IN_CATEGORIES = ['profanity', 'insult', 'sexual', 'slur', 'threat', 'general'];

/** Reads the filter from the address. It is kept there so that it survives a reload and can be shared as a link. */
export function readFilter(query: Route['query'], decided: boolean): Filter {
  return {
    room: query.room,
    user: query.user,
    category: query.category,
    minSeverity: [1, 2, 3].find((level) => `${level}` === query.minSeverity),
    held: [true, false].find((held) => `${held}` === query.held),
    decision: decided ? DECISIONS.find((decision) => decision === query.decision) : undefined,
  };
}

export const isFiltered = (filter: Filter): boolean => FIELDS.some((field) => filter[field] !== undefined);

interface FiltersProps {
  path: string[];
  filter: Filter;
  decided: boolean;
}

/** Shows each active filter with a way to remove it, and a button that sets more. */
export function Filters({ path, filter, decided }: FiltersProps) {
  const words = useWords();
  const common = useCommonWords();
  const [open, setOpen] = useState(false);
  useKeys({ f: () => setOpen(true) });

  const { room, user, category, minSeverity, held, decision } = filter;
  const chips = {
    room: room && `${common.room}: ${room}`,
    user: user && `${words.user}: ${user}`,
    category: category && `${common.category}: ${category}`,
    minSeverity: minSeverity && `≥ ${common.severities[minSeverity - 1]}`,
    held: held !== undefined && (held ? words.heldOnly : words.notHeld),
    decision: decision && words.decided[decision],
  };

  return (
    <div class="row filters">
      {FIELDS.filter((field) => chips[field]).map((field) => (
        <a key={field} class="chip" href={linkTo(path, { ...filter, [field]: undefined })}>
          <span class="screen-reader-only">{words.clear} </span>
          <Text>{`${chips[field]}`}</Text> <X />
        </a>
      ))}
      <button type="button" aria-keyshortcuts="f" onClick={() => setOpen(true)}>
        <ListFilter /> <span class="label">{words.filters}</span> <Key name="f" />
      </button>
      {open && <FilterDialog path={path} filter={filter} decided={decided} onClose={() => setOpen(false)} />}
    </div>
  );
}

function FilterDialog({ path, filter, decided, onClose }: FiltersProps & { onClose(): void }) {
  const words = useWords();
  const common = useCommonWords();
  const any: Choice = ['', common.any];
  const run = (form: FormData) => {
    onClose();
    go(linkTo(path, Object.fromEntries(FIELDS.map((field) => [field, fieldValue(form, field)]))));
  };

  return (
    <Dialog title={words.filters} submit={{ label: words.applyFilters, run }} onClose={onClose}>
      <div class="columns">
        <Input label={common.room} name="room" defaultValue={filter.room} maxLength={256} autofocus />
        <Input label={words.user} name="user" defaultValue={filter.user} maxLength={256} />
        <Input label={common.category} name="category" defaultValue={filter.category} list="categories" />
        <Select
          label={words.atLeast}
          name="minSeverity"
          initial={filter.minSeverity}
          choices={[any, ['2', common.severities[1]], ['3', common.severities[2]]]}
        />
        <Select
          label={words.delivery}
          name="held"
          initial={filter.held}
          choices={[any, ['true', words.heldOnly], ['false', words.notHeld]]}
        />
        {decided && (
          <Select
            label={words.decision}
            name="decision"
            initial={filter.decision}
            choices={[any, ...DECISIONS.map((each): Choice => [each, words.decided[each]])]}
          />
        )}
      </div>
      <datalist id="categories">
        {BUILT_IN_CATEGORIES.map((name) => (
          <option key={name} value={name} label={common.categories[name]} />
        ))}
      </datalist>
    </Dialog>
  );
}
