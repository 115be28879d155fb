// Wu and Manber's method slides a window as long as the shortest term. The block of characters at the window's end
// says how far it can jump without passing a term. Where it cannot jump, the terms whose window ends in that block are
// sifted by their first characters and then compared.
import type { Occurrence, Search } from './classic.ts';

const BLOCK = 2;
const MAX_WINDOW = 255;

function blockAt(text: string, at: number): number {
  return (text.charCodeAt(at) << 16) | text.charCodeAt(at + 1);
}

/** Finds terms of at least a block. */
function byShifting(terms: readonly string[]): Search {
  if (terms.length === 0) return () => [];
  const window = terms.reduce((least, term) => Math.min(least, term.length), MAX_WINDOW);
  const lastBlock = window - BLOCK;
  // About eight slots for each block in the table keep most of them empty.
  const bits = Math.min(24, Math.max(12, 35 - Math.clz32(terms.length * (lastBlock + 1))));
  const hashAt = (text: string, at: number) => Math.imul(blockAt(text, at), 0x9e3779b1) >>> (32 - bits);

  const shifts = new Uint8Array(1 << bits).fill(lastBlock + 1);
  // By hash, a chain of terms: the first one's index, and for each term the next one's. -1 ends a chain.
  const firsts = new Int32Array(1 << bits).fill(-1);
  const nexts = new Int32Array(terms.length);
  const prefixes = new Int32Array(terms.length);
  for (const [index, term] of terms.entries()) {
    for (let at = 0; at <= lastBlock; at++) {
      shifts[hashAt(term, at)] = Math.min(shifts[hashAt(term, at)], lastBlock - at);
    }
    nexts[index] = firsts[hashAt(term, lastBlock)];
    firsts[hashAt(term, lastBlock)] = index;
    prefixes[index] = blockAt(term, 0);
  }

  return (text) => {
    const found: Occurrence[] = [];
    for (let start = 0; start + window <= text.length; ) {
      const hash = hashAt(text, start + lastBlock);
      if (shifts[hash] === 0) {
        const prefix = blockAt(text, start);
        for (let index = firsts[hash]; index >= 0; index = nexts[index]) {
          if (prefixes[index] === prefix && text.startsWith(terms[index], start)) {
            found.push({ start, term: terms[index] });
          }
        }
      }
      start += shifts[hash] || 1;
    }
    return found;
  };
}

/** Terms of one character hold no block, so they get a table and a pass of their own. */
export function wuManber(terms: readonly string[]): Search {
  const search = byShifting(terms.filter((term) => term.length >= BLOCK));
  const singles = terms.filter((term) => term.length < BLOCK);
  if (singles.length === 0) return search;
  const isTerm = new Uint8Array(0x10000);
  for (const term of singles) isTerm[term.charCodeAt(0)] = 1;
  return (text) => {
    const found = search(text);
    for (let start = 0; start < text.length; start++) {
      if (isTerm[text.charCodeAt(start)] === 1) found.push({ start, term: text[start] });
    }
    return found;
  };
}
