import { Lock } from 'lucide-preact';
import type { PageProps } from '../shell/page.ts';
import { Empty } from '../ui/states.tsx';
import { Checker } from './checker.tsx';
import { PracticeRoom } from './practice-room.tsx';
import { useWords } from './words.ts';

export function TryItPage({ title, isOps }: PageProps) {
  const words = useWords();
  return (
    <div class="page">
      <header class="page-head">
        <h1>{title}</h1>
      </header>
      <Checker />
      {isOps ? (
        <PracticeRoom />
      ) : (
        <div class="card">
          <Empty icon={Lock} title={words.chat} hint={words.opsOnly} />
        </div>
      )}
    </div>
  );
}
