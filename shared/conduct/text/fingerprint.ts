/**
 * A fingerprint stands for a text in 32 bytes, and tells how similar two texts are. It is a MinHash with one hash
 * function: each shingle (a short run of letters) is hashed into one of 32 bins, and a bin keeps one byte of the
 * smallest hash that it received. An empty bin holds zero. Two texts agree in a bin about as often as a shingle of
 * either text belongs to both.
 *
 * Fingerprints are stored and sent between gateways, so a change to the hashing needs a new format.
 */

/** A fingerprint is this many 32-bit words, with four bins in each. Functions take an array and an offset into it. */
export const FINGERPRINT_WORDS = 8;
export const BINS = 4 * FINGERPRINT_WORDS;
/** Texts at least this similar count as nearly the same, unless a policy says otherwise. */
export const NEARLY_SAME = 0.5;

export type Fingerprint = Int32Array;

/** Spreads the bits of a 32-bit number evenly. */
export function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 15), 0x2c1b3c6d);
  const twice = Math.imul(once ^ (once >>> 12), 0x297a2d39);
  return twice ^ (twice >>> 15);
}

/** A 32-bit hash of a name. It is never zero, so that zero can mark an unused place. */
export function hashOf(name = ''): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return hash || 1;
}

/** Counts the bytes of a word that are not zero. */
function nonZeroBytes(word: number): number {
  const highBits = (((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) & 0x80808080;
  return Math.imul(highBits >>> 7, 0x01010101) >>> 24;
}

/** Estimates the share of shingles that two texts have in common, from 0 to 1. Texts without letters give 0. */
export function similarity(a: Fingerprint, b: Fingerprint, aOffset = 0, bOffset = 0): number {
  let used = 0;
  let different = 0;
  for (let word = 0; word < FINGERPRINT_WORDS; word++) {
    used += nonZeroBytes(a[aOffset + word] | b[bOffset + word]);
    different += nonZeroBytes(a[aOffset + word] ^ b[bOffset + word]);
  }
  return used === 0 ? 0 : (used - different) / used;
}

/** Counts the bins in use. A text that repeats one short word fills few of them, however long it is. */
export function varietyOf(fingerprint: Fingerprint, offset = 0): number {
  let used = 0;
  for (let word = 0; word < FINGERPRINT_WORDS; word++) used += nonZeroBytes(fingerprint[offset + word]);
  return used;
}

export function copyFingerprint(from: Fingerprint, fromOffset: number, to: Fingerprint, toOffset: number): void {
  for (let word = 0; word < FINGERPRINT_WORDS; word++) to[toOffset + word] = from[fromOffset + word];
}

/**
 * Makes keys under which to index a text, so that similar texts can be found without comparing all of them. Two texts
 * that are nearly the same almost always share a key. Unrelated texts sometimes do, so confirm with `similarity`.
 * Each key is made of two neighbouring bins in use. A text without letters has no keys.
 */
export function lookupKeys(fingerprint: Fingerprint, offset = 0): number[] {
  const keys: number[] = [];
  if (varietyOf(fingerprint, offset) === 0) return keys;
  for (let first = 0; first < BINS; first += 2) {
    let key = 0;
    for (let bin = first, taken = 0; taken < 2; bin = (bin + 1) % BINS) {
      const byte = (fingerprint[offset + (bin >> 2)] >>> (8 * (bin & 3))) & 0xff;
      if (byte === 0) continue;
      key = (key << 13) | (bin << 8) | byte;
      taken++;
    }
    keys.push(key);
  }
  return keys;
}

/** Writes a fingerprint as 64 hexadecimal digits. */
export function formatFingerprint(fingerprint: Fingerprint, offset = 0): string {
  let digits = '';
  for (let word = 0; word < FINGERPRINT_WORDS; word++)
    digits += (fingerprint[offset + word] >>> 0).toString(16).padStart(8, '0');
  return digits;
}

/** Reads what `formatFingerprint` wrote. */
export function parseFingerprint(digits: string): Fingerprint {
  return Int32Array.from({ length: FINGERPRINT_WORDS }, (_, word) =>
    Number.parseInt(digits.slice(8 * word, 8 * word + 8), 16),
  );
}
