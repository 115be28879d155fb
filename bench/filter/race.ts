import { interleave, perSecond } from '../measure.ts';
import type { Count, Method } from './methods.ts';
import { wuManber } from './wu-manber.ts';

export interface Pace {
  rounds: number;
  /** Each contender runs for at least this long in a round. */
  roundMs: number;
}

/** A method that needs more than this many rounds to read a corpus reads an even sample of it instead. */
const MAX_PASS_ROUNDS = 3;
const MIN_SAMPLE = 4;
/** A slow method is checked on as many messages as it reads in this time. */
const MAX_CHECK_MS = 150;
const SURE_EDGE = /^[ ,.!?]?$/;
const CHINESE = /^\p{sc=Han}+$/u;

/** Returns `count` evenly spaced items, or all items if there are fewer. */
export function sample<Item>(items: readonly Item[], count: number): Item[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, index) => items[Math.floor(((index + 0.5) * items.length) / length)]);
}

/** Returns as many messages as `count` can read in about `ms` milliseconds. */
function affordable(count: Count, messages: readonly string[], ms: number): readonly string[] {
  // A sample that is spread evenly over the lengths represents the corpus well, even when it is small.
  const byLength = messages.toSorted((a, b) => a.length - b.length);
  for (let size = MIN_SAMPLE; ; size *= 2) {
    if (size >= messages.length) return messages;
    const some = sample(byLength, size);
    const isSlow = () => {
      const start = performance.now();
      for (const text of some) count(text);
      return performance.now() - start > ms / 2;
    };
    // A slow first pass may only have loaded a table.
    if (isSlow() && isSlow()) return some;
  }
}

/** Measures each contender's messages a second in each round. */
export function race(
  contenders: Record<string, Count>,
  messages: readonly string[],
  { rounds, roundMs }: Pace,
): Promise<Record<string, number[]>> {
  const runners = Object.entries(contenders).map(([name, count]) => {
    const own = affordable(count, messages, MAX_PASS_ROUNDS * roundMs);
    let expected: number | undefined;
    const pass = () => {
      let hits = 0;
      for (const text of own) hits += count(text);
      expected ??= hits;
      if (hits !== expected) throw new Error(`${name} found ${expected} hits, then ${hits} in the same messages`);
      return own.length;
    };
    return [name, () => perSecond(pass, roundMs)] as const;
  });
  return interleave(Object.fromEntries(runners), { rounds });
}

/**
 * Returns a check of a method's answers. An exact method must find every occurrence of every term and nothing else.
 * hushgate must find at least those that plainly stand at word edges. The other packages have rules of their own.
 */
export function answerCheck(terms: readonly string[], messages: readonly string[]) {
  const search = wuManber(terms);
  const answers = messages.map((text) => {
    const found = search(text);
    const atEdges = found.filter(
      ({ start, term }) =>
        CHINESE.test(term) ||
        (SURE_EDGE.test(text.charAt(start - 1)) && SURE_EDGE.test(text.charAt(start + term.length))),
    );
    return { text, all: found.length, atEdges: atEdges.length };
  });
  return ({ name, kind, exact }: Method, count: Count): void => {
    if (!exact && kind !== 'hushgate') return;
    const start = performance.now();
    for (const { text, all, atEdges } of answers) {
      const hits = count(text);
      if (exact ? hits !== all : hits < atEdges) {
        throw new Error(`${name} found ${hits} hits in ${JSON.stringify(text)}, not ${exact ? all : atEdges}`);
      }
      if (performance.now() - start > MAX_CHECK_MS) return;
    }
  };
}
