import { ListFilter, X } from 'lucide-preact';
import { useState } from 'preact/hooks';
import type { CaseFilter, Decision } from '../../../shared/queue/api.ts';
import { DECISIONS } from '../decisions/decision-buttons.tsx';
import { useDecisionWords } from '../decisions/words.ts';
import { go, linkTo, type Route } from '../state/route.ts';
import { Dialog } from '../ui/dialog.tsx';
import { type Choice, fieldValue, Input, Select } from '../ui/fields.tsx';
import { Key, useKeys } from '../ui/keys.tsx';
import { Text } from '../ui/text.tsx';
import { useCommonWords } from '../ui/words.ts';
import { SearchBox } from './search-box.tsx';
import { useWords } from './words.ts';

export type Filter = CaseFilter & { decision?: Decision };

const FIELDS = [
  'search',
  'room',
  'roomGlob',
  'user',
  'userPart',
  'category',
  'minSeverity',
  'held',
  'decision',
] as const;
const BUILT_IN_CATEGORIES = ['profanity', 'insult', 'sexual', 'slur', 'threat', 'general'];

/** Reads the filter from the address. It is kept there so that it survives a reload and can be shared as a link. */
export function readFilter(query: Route['query'], decided: boolean): Filter {
  return {
    search: query.search,
    room: query.room,
    roomGlob: query.roomGlob,
    user: query.user,
    userPart: query.userPart,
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

/** Names each part of the filter that is set. */
function useFilterLabels(filter: Filter): { field: keyof Filter; label: string }[] {
  const words = useWords();
  const common = useCommonWords();
  const { decided } = useDecisionWords();
  const { search, room, roomGlob, user, userPart, category, minSeverity, held, decision } = filter;
  const labels = {
    search: search && `${words.text}: ${search}`,
    room: room && `${common.room}: ${room}`,
    roomGlob: roomGlob && `${common.room}: ${roomGlob}`,
    user: user && `${common.user}: ${user}`,
    userPart: userPart && `${words.userPart}: ${userPart}`,
    category: category && `${common.category}: ${category}`,
    minSeverity: minSeverity && `≥ ${common.severities[minSeverity - 1]}`,
    held: held !== undefined && (held ? words.heldOnly : words.notHeld),
    decision: decision && decided[decision],
  };
  return FIELDS.flatMap((field) => (labels[field] ? { field, label: labels[field] } : []));
}

/** Says which cases a bulk decision covers. */
export function FilterSummary({ scope, filter }: { scope: string; filter: Filter }) {
  const { withinFilter } = useDecisionWords();
  const labels = useFilterLabels(filter);
  return (
    <div>
      <strong>{scope}</strong>
      {labels.length > 0 && (
        <p class="terms muted">
          {withinFilter}{' '}
          {labels.map(({ field, label }) => (
            <span key={field} class="chip">
              <Text>{label}</Text>
            </span>
          ))}
        </p>
      )}
    </div>
  );
}

/** Shows each active filter with a way to remove it, and a button that sets more. Lists also get a search box. */
export function Filters({ path, filter, decided, searchable }: FiltersProps & { searchable: boolean }) {
  const words = useWords();
  const labels = useFilterLabels(filter).filter(({ field }) => !(searchable && field === 'search'));
  const [open, setOpen] = useState(false);
  useKeys({ f: () => setOpen(true) });

  return (
    <div class={searchable ? 'row filters searchable' : 'row filters'}>
      {labels.map(({ field, label }) => (
        <a key={field} class="chip" href={linkTo(path, { ...filter, [field]: undefined })}>
          <span class="screen-reader-only">{words.clear} </span>
          <Text>{label}</Text> <X />
        </a>
      ))}
      {searchable && <SearchBox path={path} filter={filter} />}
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
  const decisionWords = useDecisionWords();
  const any: Choice = ['', common.any];
  const run = (form: FormData) => {
    onClose();
    const typed = Object.fromEntries(FIELDS.map((field) => [field, fieldValue(form, field)]));
    go(linkTo(path, typed.room?.includes('*') ? { ...typed, room: undefined, roomGlob: typed.room } : typed));
  };

  return (
    <Dialog title={words.filters} submit={{ label: words.applyFilters, run }} onClose={onClose}>
      <div class="columns">
        <Input
          label={common.room}
          hint={words.roomHint}
          name="room"
          defaultValue={filter.room ?? filter.roomGlob}
          maxLength={256}
          autofocus
        />
        <Input label={words.text} name="search" defaultValue={filter.search} maxLength={200} />
        <Input label={common.user} name="user" defaultValue={filter.user} maxLength={256} />
        <Input label={words.userPart} name="userPart" defaultValue={filter.userPart} maxLength={200} />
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
            label={decisionWords.decision}
            name="decision"
            initial={filter.decision}
            choices={[any, ...DECISIONS.map((each): Choice => [each, decisionWords.decided[each]])]}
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
