import { shortcuts, THEMES, theme } from '../state/preferences.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, Select } from '../ui/fields.tsx';
import { useWords } from './words.ts';

export function Settings({ onClose }: { onClose(): void }) {
  const words = useWords();
  return (
    <Dialog title={words.settings} onClose={onClose}>
      <Select
        label={words.theme}
        choices={THEMES.map((name) => [name, words.themes[name]])}
        value={theme.value}
        onChange={(event) => {
          theme.value = THEMES[event.currentTarget.selectedIndex];
        }}
      />
      <Checkbox
        checked={shortcuts.value === 'on'}
        onChange={(event) => {
          shortcuts.value = event.currentTarget.checked ? 'on' : 'off';
        }}
      >
        {words.useKeys}
      </Checkbox>
      <dl class="keys">
        {Object.entries(words.keys).map(([key, meaning]) => (
          <div key={key}>
            <dt>
              <kbd>{key}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
