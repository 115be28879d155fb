declare module 'fastscan' {
  export default class FastScanner {
    constructor(terms: readonly string[]);
    search(text: string): [start: number, term: string][];
  }
}
