// Two classic ways to find many terms at once; wu-manber.ts has the third. Each reports every occurrence of every
// term, overlapping ones too, exactly as written: no folding and no word edges.

export interface Occurrence {
  start: number;
  term: string;
}

export type Search = (text: string) => Occurrence[];

/** Asks for each term in turn. The cost grows with the dictionary, but each step is the engine's native search. */
export function includesLoop(terms: readonly string[]): Search {
  return (text) => {
    const found: Occurrence[] = [];
    for (const term of terms) {
      if (!text.includes(term)) continue;
      for (let start = text.indexOf(term); start >= 0; start = text.indexOf(term, start + 1)) {
        found.push({ start, term });
      }
    }
    return found;
  };
}

interface TrieNode {
  children: Map<number, TrieNode> | undefined;
  term: string | undefined;
}

/** Walks a trie from every position. A character is read again for each start that reaches it. */
export function trieWalk(terms: readonly string[]): Search {
  const root: TrieNode = { children: undefined, term: undefined };
  for (const term of terms) {
    let node = root;
    for (let at = 0; at < term.length; at++) {
      node.children ??= new Map();
      const child = node.children.get(term.charCodeAt(at)) ?? { children: undefined, term: undefined };
      node.children.set(term.charCodeAt(at), child);
      node = child;
    }
    node.term = term;
  }
  return (text) => {
    const found: Occurrence[] = [];
    for (let start = 0; start < text.length; start++) {
      let node: TrieNode | undefined = root;
      for (let at = start; node !== undefined && at < text.length; at++) {
        node = node.children?.get(text.charCodeAt(at));
        if (node?.term !== undefined) found.push({ start, term: node.term });
      }
    }
    return found;
  };
}
