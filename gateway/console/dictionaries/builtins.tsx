import { useState } from 'preact/hooks';
import type { Builtin, BuiltinList } from '../../../shared/dictionary/api.ts';
import type { Resource } from '../api/resource.ts';
import { linkTo } from '../state/route.ts';
import { Badge } from '../ui/badges.tsx';
import { Loaded, Notice } from '../ui/states.tsx';
import { Text } from '../ui/text.tsx';
import { ChangeDialog } from './change-dialog.tsx';
import { useWords } from './words.ts';

const STEPS = { unused: 'use', upgradable: 'upgrade' } as const;

/** Lists the built-in dictionaries, each with the button that adds or upgrades it. */
export function Builtins({ from }: { from: Resource<BuiltinList> }) {
  const words = useWords();
  const [chosen, setChosen] = useState<{ name: string; step: 'use' | 'upgrade' }>();

  const item = ({ name, description, state }: Builtin) => (
    <li key={name} class="row">
      <div class="grow">
        <strong>{name}</strong> {words.builtinTitle(name)}
        <p class="muted small" lang="en">
          <Text>{description}</Text>
        </p>
      </div>
      {state === 'current' || state === 'replaced' ? (
        <Badge tone={state === 'current' ? 'good' : undefined}>{words.builtinStates[state]}</Badge>
      ) : (
        <button
          type="button"
          class={state === 'upgradable' ? 'primary' : undefined}
          aria-label={`${words.builtinSteps[STEPS[state]]} ${name}`}
          onClick={() => setChosen({ name, step: STEPS[state] })}
        >
          {words.builtinSteps[STEPS[state]]}
        </button>
      )}
    </li>
  );

  return (
    <section class="card">
      <Loaded from={from}>{({ builtins }) => <ul class="history">{builtins.map(item)}</ul>}</Loaded>
      {chosen && (
        <ChangeDialog
          title={`${words.builtinSteps[chosen.step]} ${chosen.name}`}
          draft={{ kind: 'builtin', ...chosen }}
          onClose={() => setChosen(undefined)}
        />
      )}
    </section>
  );
}

/** Says which built-in dictionaries have a new edition. It draws nothing if none has. */
export function UpgradeNotice({ names }: { names: string[] | undefined }) {
  const words = useWords();
  if (!names?.length) return null;
  return (
    <Notice>
      {words.upgradable(names.join(', '))} <a href={linkTo(['dictionaries', 'builtin'])}>{words.seeUpgrade}</a>
    </Notice>
  );
}
