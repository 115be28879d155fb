import { refuse, type Warnings } from './fault.ts';

interface Kind {
  /** Says what happens to such lines, if the list is loaded. */
  outcome: string;
  /** The largest share of a list's entries that may be odd in this way. */
  share: number;
  most?: number;
}

const KINDS = {
  separator: { outcome: 'read as one term each', share: 0.05 },
  quote: { outcome: 'read with their quote marks', share: 0.05 },
  unusable: { outcome: 'skipped', share: 0.02 },
  // These faults cannot mean that the file was misread as a whole, so a list may have more of them.
  control: { outcome: 'skipped', share: 0.25 },
  unsupported: { outcome: 'skipped', share: 0.5 },
  // Only a sample of the terms is tested for this damage, so a share of the whole list would say nothing.
  garbled: { outcome: 'skipped', share: 0.02, most: 3 },
} satisfies Record<string, Kind>;

export type OddKind = keyof typeof KINDS;

const LISTED_PLACES = 25;

/**
 * Collects the lines of a list that have a fault. A few of them give one warning for each kind, and the list is loaded.
 * Many of them mean that the file is misread, and it is refused. Either way they are reported together.
 */
export class OddLines {
  readonly #found = new Map<OddKind, { cause: string; places: string[]; count: number }>();

  add(kind: OddKind, describe: () => { place: string; cause: string }): void {
    const earlier = this.#found.get(kind);
    if (!earlier) {
      const { place, cause } = describe();
      this.#found.set(kind, { cause, places: [place], count: 1 });
    } else if (earlier.count++ < LISTED_PLACES) earlier.places.push(describe().place);
  }

  /** Reports the lines. `kept` is the number of entries that were read, including odd ones that were not skipped. */
  report(kept: number, warnings: Warnings): void {
    for (const [kind, { cause, places, count }] of this.#found) {
      const { outcome, share, most = count }: Kind = KINDS[kind];
      const entries = outcome === 'skipped' ? kept + count : kept;
      const [first, ...others] = [...new Set(places)];
      const unlisted = count > places.length ? ` and ${count - places.length} more` : '';
      const listed = others.join(', ').replaceAll(', line ', ', ');
      const rest = others.length > 0 ? ` (likewise ${listed}${unlisted})` : '';
      if (count > most || count > share * entries) refuse(cause + rest, first);
      warnings.add(`odd ${kind}`, () => `${count} of ${entries} entries are ${outcome}; ${first}: ${cause}${rest}`);
    }
  }
}
