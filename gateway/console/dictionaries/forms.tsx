/** These forms begin a change to a dictionary, from typed terms or from a file. */
import { useState } from 'preact/hooks';
import type { DictionaryList, FormatName } from '../../../shared/dictionary/api.ts';
import type { RuleAction } from '../../../shared/filter/result.ts';
import { useResource } from '../api/resource.ts';
import { go, linkTo } from '../state/route.ts';
import { Checkbox, type Choice, Field, fieldValue, Input, Select } from '../ui/fields.tsx';
import { useCommonWords } from '../ui/words.ts';
import { ChangeDialog } from './change-dialog.tsx';
import type { Draft } from './draft.ts';
import { useWords } from './words.ts';

export type List = 'rules' | 'allow';

export const NAME_PATTERN = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.\-]{0,99}`;

const ACTIONS: RuleAction[] = ['flag', 'mask', 'hold', 'block'];
const ENCODINGS = ['UTF-8', 'UTF-16LE', 'UTF-16BE', 'GB18030', 'Big5', 'Windows-1252'];

const linesOf = (form: FormData) =>
  (fieldValue(form, 'lines') ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

export function AddDialog({ name, list, onClose }: { name: string; list: List; onClose(): void }) {
  const words = useWords();
  const common = useCommonWords();
  const inherited: Choice = ['', words.inherited];

  const draft = (form: FormData): Draft => {
    const fields = {
      category: fieldValue(form, 'category'),
      severity: ([1, 2, 3] as const).find((level) => `${level}` === form.get('severity')),
      action: ACTIONS.find((action) => action === form.get('action')),
    };
    const isBare = Object.values(fields).every((value) => value === undefined);
    const add = linesOf(form).map((term) => (isBare ? term : { term, ...fields }));
    return { name, kind: 'patch', patch: list === 'rules' ? { add } : { allow: linesOf(form) } };
  };

  return (
    <ChangeDialog title={words.add[list]} draft={draft} onClose={onClose}>
      <Field label={words.lines[list]} hint={words.linesHint[list]}>
        {(wiring) => <textarea {...wiring} name="lines" rows={5} spellcheck={false} autocapitalize="off" required />}
      </Field>
      {list === 'rules' && (
        <div class="columns">
          <Input label={common.category} name="category" placeholder={words.inherited} maxLength={200} />
          <Select
            label={common.severity}
            name="severity"
            choices={[inherited, ...common.severities.map((label, index): Choice => [`${index + 1}`, label])]}
          />
          <Select
            label={common.action}
            name="action"
            choices={[inherited, ...ACTIONS.map((action): Choice => [action, common.actions[action]])]}
          />
        </div>
      )}
    </ChangeDialog>
  );
}

/** Uploads a file that replaces the named dictionary. Without a name, it makes a new dictionary. */
export function UploadDialog({ name, onClose }: { name?: string; onClose(): void }) {
  const words = useWords();
  const [file, setFile] = useState<File>();
  const isNew = name === undefined;
  const detect: Choice = ['', words.detect];

  const draft = (form: FormData): Draft => ({
    name: name ?? fieldValue(form, 'name') ?? '',
    kind: 'file',
    isNew,
    file: file ?? new Blob([JSON.stringify(linesOf(form))]),
    options: {
      fileName: file?.name ?? 'terms.json',
      encoding: fieldValue(form, 'encoding'),
      separator: fieldValue(form, 'separator'),
      format: fieldValue(form, 'format') as FormatName | undefined,
      keepSettings: form.has('keepSettings'),
    },
  });

  return (
    <ChangeDialog
      title={isNew ? words.create : words.upload}
      draft={draft}
      onClose={onClose}
      onApplied={(written) => go(linkTo(['dictionaries', 'rules', written.name]))}
    >
      {isNew && <NameInput />}
      <Input
        label={words.file}
        hint={isNew ? words.fileHint : `${words.fileHint} ${words.replaces}`}
        type="file"
        required={!isNew}
        onChange={(event) => setFile(event.currentTarget.files?.[0])}
      />
      {file && (
        <div class="columns">
          <Select label={words.exportAs} name="format" choices={[detect, ...Object.entries(words.fileFormats)]} />
          <Select
            label={words.encoding}
            name="encoding"
            choices={[detect, ...ENCODINGS.map((encoding): Choice => [encoding.toLowerCase(), encoding])]}
          />
          <Select label={words.separator} name="separator" choices={[detect, ...Object.entries(words.separators)]} />
        </div>
      )}
      {isNew && !file && (
        <Field label={words.orType}>
          {(wiring) => <textarea {...wiring} name="lines" rows={4} spellcheck={false} autocapitalize="off" required />}
        </Field>
      )}
      {!isNew && (
        <Checkbox name="keepSettings" defaultChecked>
          {words.keepSettings}
        </Checkbox>
      )}
    </ChangeDialog>
  );
}

function NameInput() {
  const words = useWords();
  const taken = useResource<DictionaryList>('dictionaries').data?.dictionaries ?? [];
  return (
    <Input
      label={words.name}
      hint={words.nameHint}
      name="name"
      pattern={NAME_PATTERN}
      required
      onInput={({ currentTarget: input }) =>
        input.setCustomValidity(taken.some(({ name }) => name === input.value) ? words.nameTaken : '')
      }
    />
  );
}
