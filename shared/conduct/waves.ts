import {
  copyFingerprint,
  FINGERPRINT_WORDS,
  type Fingerprint,
  lookupKeys,
  mix,
  similarity,
} from './text/fingerprint.ts';

/** The most senders that a wave remembers, and so the most that a policy may ask for. */
export const MAX_WAVE_SENDERS = 64;
const MAX_WAVES = 8192;
const INDEX_SIZE = 1 << 18;
const LOW_BITS = INDEX_SIZE - 1;
/** How many of the messages that passed are kept, in all waves together, in case their wave proves to be a raid. */
const MAX_PASSED = 2048;
/** A wave that is known to be a raid is reported to other gateways at most this often. */
const REPORT_RAID_EVERY_MS = 1000;

/** One suspect message, as gateways tell each other of it. It holds neither the text nor the sender's name. */
export interface Sighting {
  fingerprint: Fingerprint;
  senderHash: number;
  at: number;
  /** The wave is a raid once this many senders have sent it within `windowMs`. */
  senders: number;
  windowMs: number;
  similarity: number;
}

/** Messages with nearly the same text. */
interface Wave {
  /** Its latest senders and the times of their messages, oldest first. */
  readonly senderHashes: number[];
  readonly times: number[];
  lastAt: number;
  reportedAt: number;
  isRaid: boolean;
  /** Whether it gained a message since the search for a free place last passed it. */
  isActive: boolean;
}

export interface WaveListener<Message> {
  /** Is called with each sighting on this gateway that other gateways should know of. */
  sighted?(sighting: Sighting, isFirstOfWave: boolean): void;
  /** Is called when a wave proves to be a raid, with its messages that had passed. */
  recognized(passed: Message[]): void;
}

/**
 * Groups suspect messages by their fingerprints, and counts the senders of each group. A message is compared only with
 * the waves that its lookup keys lead to, so the cost depends neither on the number of waves nor on their sizes.
 */
export class Waves<Message extends { readonly user: string | undefined; readonly at: number }> {
  listener: WaveListener<Message> | undefined;
  readonly #waves: Wave[] = [];
  /** For each wave's place, this holds the fingerprints of its first message and of its latest one. */
  readonly #fingerprints = new Int32Array(MAX_WAVES * 2 * FINGERPRINT_WORDS);
  /**
   * The low bits of a lookup key's hash choose an entry. It holds the hash's high bits, and in its low bits the place of
   * the wave that last had the key. An entry may be out of date.
   */
  readonly #index = new Int32Array(INDEX_SIZE);
  /** These two form one ring of the messages that passed, with the wave of each. */
  readonly #passed: (Message | undefined)[] = [];
  readonly #wavesOfPassed: Wave[] = [];
  #nextPassed = 0;
  #nextToReuse = 0;

  /** Counts a message of this gateway, and returns whether it is part of a raid. */
  add(sighting: Sighting, message: Message): boolean {
    const wave = this.#count(sighting);
    if (!this.listener) return wave.isRaid;
    if (!wave.isRaid) {
      this.#passed[this.#nextPassed] = message;
      this.#wavesOfPassed[this.#nextPassed] = wave;
      this.#nextPassed = (this.#nextPassed + 1) % MAX_PASSED;
    }
    if (!wave.isRaid || Math.abs(sighting.at - wave.reportedAt) >= REPORT_RAID_EVERY_MS) {
      if (wave.isRaid) wave.reportedAt = sighting.at;
      // A sighting that needs only one sender tells the others that this is a raid already.
      this.listener.sighted?.(wave.isRaid ? { ...sighting, senders: 1 } : sighting, !wave.isActive);
    }
    return wave.isRaid;
  }

  /** Counts a message that another gateway saw. */
  addRemote(sighting: Sighting): void {
    this.#count(sighting);
  }

  /** Drops the user's messages, and takes the user out of the counts. */
  forget(user: string, senderHash: number): void {
    this.#passed.forEach((passed, place) => {
      if (passed?.user === user) this.#passed[place] = undefined;
    });
    for (const wave of this.#waves) removeSender(wave, senderHash);
  }

  #count(sighting: Sighting): Wave {
    const { fingerprint, senderHash, at, senders, windowMs } = sighting;
    const hashes = lookupKeys(fingerprint).map(mix);
    const place = this.#find(hashes, sighting) ?? this.#start(sighting);
    for (const hash of hashes) this.#index[hash & LOW_BITS] = (hash & ~LOW_BITS) | place;
    const wave = this.#waves[place];
    copyFingerprint(fingerprint, 0, this.#fingerprints, (2 * place + 1) * FINGERPRINT_WORDS);
    wave.lastAt = at;
    if (wave.isRaid) return wave;

    if (wave.senderHashes.at(-1) === senderHash) wave.times[wave.times.length - 1] = at;
    else {
      removeSender(wave, senderHash);
      wave.senderHashes.push(senderHash);
      wave.times.push(at);
    }
    if (wave.times.length > MAX_WAVE_SENDERS) removeSender(wave, wave.senderHashes[0]);
    const oldest = wave.times.length - senders;
    if (oldest >= 0 && Math.abs(at - wave.times[oldest]) < windowMs) this.#recognize(wave, sighting);
    return wave;
  }

  /** Finds the place of a wave that a sighting belongs to. Of several, it takes a raid, or else the largest. */
  #find(hashes: number[], { fingerprint, at, windowMs, similarity: least }: Sighting): number | undefined {
    let best: number | undefined;
    let bestSize = -1;
    for (const hash of hashes) {
      const entry = this.#index[hash & LOW_BITS];
      const place = entry & LOW_BITS;
      if (((entry ^ hash) & ~LOW_BITS) !== 0 || place === best || place >= this.#waves.length) continue;
      // The latest message lets a wave's wording drift, but only as long as it stays somewhat like the first.
      const first = 2 * place * FINGERPRINT_WORDS;
      const likeFirst = similarity(fingerprint, this.#fingerprints, 0, first);
      if (likeFirst < least / 2) continue;
      if (likeFirst < least && similarity(fingerprint, this.#fingerprints, 0, first + FINGERPRINT_WORDS) < least)
        continue;
      const { lastAt, isRaid, times } = this.#waves[place];
      const size = isRaid ? MAX_WAVE_SENDERS + 1 : times.length;
      if (size <= bestSize || Math.abs(at - lastAt) >= windowMs) continue;
      best = place;
      bestSize = size;
    }
    if (best !== undefined) this.#waves[best].isActive = true;
    return best;
  }

  /** Starts a wave in the place of one that has been quiet, and returns that place. */
  #start({ fingerprint, senderHash, at }: Sighting): number {
    let place = this.#nextToReuse;
    for (; this.#waves[place]?.isActive; place = (place + 1) % MAX_WAVES) this.#waves[place].isActive = false;
    this.#nextToReuse = (place + 1) % MAX_WAVES;
    copyFingerprint(fingerprint, 0, this.#fingerprints, 2 * place * FINGERPRINT_WORDS);
    this.#waves[place] = {
      // Most waves never get a second sender, and a list that starts empty would grow room for seventeen.
      senderHashes: [senderHash],
      times: [at],
      lastAt: 0,
      reportedAt: Number.NEGATIVE_INFINITY,
      isRaid: false,
      isActive: false,
    };
    return place;
  }

  #recognize(wave: Wave, { at, windowMs }: Sighting): void {
    wave.isRaid = true;
    const messages: Message[] = [];
    const waves = this.#wavesOfPassed;
    for (let place = waves.indexOf(wave); place >= 0; place = waves.indexOf(wave, place + 1)) {
      const message = this.#passed[place];
      if (message && Math.abs(at - message.at) < windowMs) messages.push(message);
      this.#passed[place] = undefined;
    }
    this.listener?.recognized(messages);
  }
}

function removeSender({ senderHashes, times }: Wave, senderHash: number): void {
  const place = senderHashes.indexOf(senderHash);
  if (place < 0) return;
  senderHashes.splice(place, 1);
  times.splice(place, 1);
}
