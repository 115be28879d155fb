import { useWords } from './words.ts';

export function Examples({ texts, onPick }: { texts: string[]; onPick(text: string): void }) {
  return (
    <div class="row suggestions">
      <small>{useWords().examples}</small>
      {texts.map((text) => (
        <button key={text} type="button" class="chip" onClick={() => onPick(text)}>
          {text}
        </button>
      ))}
    </div>
  );
}
