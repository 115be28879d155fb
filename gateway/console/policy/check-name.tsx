import { useSectionWords } from './section-words.ts';
import { useWords } from './words.ts';

/** Names a check, or another field of a policy. */
export function CheckName({ name }: { name: string }) {
  const { sections } = useSectionWords();
  const { fields } = useWords();
  return <>{sections[name]?.name ?? fields[name] ?? name}</>;
}

/** Lists checks, or other fields of a policy. */
export function CheckNames({ names }: { names: string[] }) {
  return (
    <span class="terms">
      {names.map((name) => (
        <span key={name} class="badge">
          <CheckName name={name} />
        </span>
      ))}
    </span>
  );
}
