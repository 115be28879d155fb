import { FILLER, SPACE, UNSPACED } from '../characters/unit.ts';
import type { Span } from '../result.ts';
import { type Features, GRAMS } from './features.ts';

const MAX_PARTS = 3;
/** A word is marked if it weighs at least this share of the heaviest word. */
const MARKED_SHARE = 0.4;

/** Its positions count folded units. */
interface Part extends Span {
  weight: number;
}

/** Returns a weight for each unit. The n-grams that end at one character give their weight to their last three. */
function weighUnits({ text, buckets, ends, length }: Features, weights: Int8Array): Float64Array {
  const ofUnits = new Float64Array(text.length + 1);
  for (let at = 0; at < length; at++) {
    const group = Math.floor(at / GRAMS);
    const isUnspaced = (text.units[ends[group]] & UNSPACED) !== 0;
    const width = Math.min(group + 1, isUnspaced ? GRAMS - (at % GRAMS) : GRAMS);
    for (let back = 0; back < width; back++) ofUnits[ends[group - back]] += weights[buckets[at]] / width;
  }
  return ofUnits;
}

/** Splits the text at its spaces. In a script without spaces, each character is a word. */
function weighWords(features: Features, weights: Int8Array): Part[] {
  const { text } = features;
  const ofUnits = weighUnits(features, weights);
  const words: Part[] = [];
  for (let at = 0; at < text.length; at++) {
    const [unit, before] = [text.units[at], text.before(at)];
    if (unit & SPACE || (unit & FILLER && before & UNSPACED)) continue;
    if (words.at(-1)?.end !== at || (unit | before) & UNSPACED) words.push({ start: at, end: at, weight: 0 });
    const word = words[words.length - 1];
    word.end++;
    word.weight += ofUnits[at];
  }
  return words;
}

/** Returns the parts of the loaded text that raised its score most. A text that is not blank has at least one. */
export function heaviestParts(features: Features, weights: Int8Array): Span[] {
  const words = weighWords(features, weights);
  const heaviest = words.reduce((most, { weight }) => Math.max(most, weight), Number.NEGATIVE_INFINITY);
  const least = Math.min(heaviest, MARKED_SHARE * heaviest);
  const parts: Part[] = [];
  for (const [index, word] of words.entries()) {
    if (word.weight < least) continue;
    const last = parts.at(-1);
    if (last === undefined || last.end !== words[index - 1].end) parts.push({ ...word });
    else Object.assign(last, { end: word.end, weight: last.weight + word.weight });
  }
  return parts
    .sort((a, b) => b.weight - a.weight)
    .slice(0, MAX_PARTS)
    .map(({ start, end }) => features.text.typedSpan(start, end));
}
