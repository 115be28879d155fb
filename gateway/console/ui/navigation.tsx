import { ChevronLeft, ChevronRight } from 'lucide-preact';
import type { Pager } from '../api/pages.ts';
import { useFormat } from '../language/format.ts';
import { useCommonWords } from './words.ts';

export interface Tab {
  label: string;
  href: string;
  current: boolean;
  count?: number;
}

export function Count({ of, urgent }: { of?: number; urgent?: boolean }) {
  const format = useFormat();
  return of ? (
    <span class={urgent ? 'count urgent' : 'count'}>{of < 10_000 ? format.number(of) : format.compact(of)}</span>
  ) : null;
}

export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }) {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map((tab, index) => (
        <a key={index} href={tab.href} aria-current={tab.current ? 'page' : undefined}>
          {tab.label} <Count of={tab.count} />
        </a>
      ))}
    </nav>
  );
}

export function PageButtons({ pager: { previous, next } }: { pager: Pager }) {
  const words = useCommonWords();
  if (!previous && !next) return null;
  return (
    <nav class="pager" aria-label={words.pages}>
      <button type="button" aria-disabled={!previous} onClick={previous}>
        <ChevronLeft /> {words.previous}
      </button>
      <button type="button" aria-disabled={!next} onClick={next}>
        {words.next} <ChevronRight />
      </button>
    </nav>
  );
}
