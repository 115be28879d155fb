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
  /** The fingerprints of its first message and of its latest one. */
  readonly fingerprints: Int32Array;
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
  /** For each hashed lookup key, 1 more than the place of the wave that last had it. An entry may be out of date. */
  readonly #index = new Uint16Array(INDEX_SIZE);
  readonly #passed: ({ wave: Wave; message: Message } | undefined)[] = [];
  #nextPassed = 0;
  #nextToReuse = 0;

  /** Counts a message of this gateway, and returns whether it is part of a raid. */
  add(sighting: Sighting, message: Message): boolean {
    const wave = this.#count(sighting);
    if (!this.listener) return wave.isRaid;
    if (!wave.isRaid) {
      this.#passed[this.#nextPassed] = { wave, message };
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
      if (passed?.message.user === user) this.#passed[place] = undefined;
    });
    for (const wave of this.#waves) removeSender(wave, senderHash);
  }

  #count(sighting: Sighting): Wave {
    const { fingerprint, senderHash, at, senders, windowMs } = sighting;
    const keys = lookupKeys(fingerprint);
    const place = this.#find(keys, sighting) ?? this.#start(fingerprint);
    for (const key of keys) this.#index[mix(key) & (INDEX_SIZE - 1)] = place + 1;
    const wave = this.#waves[place];
    copyFingerprint(fingerprint, 0, wave.fingerprints, FINGERPRINT_WORDS);
    wave.lastAt = at;
    if (wave.isRaid) return wave;

    removeSender(wave, senderHash);
    wave.senderHashes.push(senderHash);
    wave.times.push(at);
    if (wave.times.length > MAX_WAVE_SENDERS) removeSender(wave, wave.senderHashes[0]);
    const oldest = wave.times.length - senders;
    if (oldest >= 0 && Math.abs(at - wave.times[oldest]) < windowMs) this.#recognize(wave, sighting);
    return wave;
  }

  /** Finds the place of a wave that a sighting belongs to. Of several, it takes a raid, or else the largest. */
  #find(keys: number[], { fingerprint, at, windowMs, similarity: least }: Sighting): number | undefined {
    let best: number | undefined;
    let bestSize = -1;
    for (const key of keys) {
      const place = this.#index[mix(key) & (INDEX_SIZE - 1)] - 1;
      if (place < 0 || place === best) continue;
      const { fingerprints, lastAt, isRaid, times } = this.#waves[place];
      const size = isRaid ? MAX_WAVE_SENDERS + 1 : times.length;
      if (size <= bestSize || Math.abs(at - lastAt) >= windowMs) continue;
      // The latest message lets a wave's wording drift, but only as long as it stays somewhat like the first.
      const likeFirst = similarity(fingerprint, fingerprints);
      const isLikeLatest =
        likeFirst >= least / 2 && similarity(fingerprint, fingerprints, 0, FINGERPRINT_WORDS) >= least;
      if (likeFirst < least && !isLikeLatest) continue;
      best = place;
      bestSize = size;
    }
    if (best !== undefined) this.#waves[best].isActive = true;
    return best;
  }

  /** Starts a wave in the place of one that has been quiet, and returns that place. */
  #start(fingerprint: Fingerprint): number {
    let place = this.#nextToReuse;
    for (; this.#waves[place]?.isActive; place = (place + 1) % MAX_WAVES) this.#waves[place].isActive = false;
    this.#nextToReuse = (place + 1) % MAX_WAVES;
    const fingerprints = this.#waves[place]?.fingerprints ?? new Int32Array(2 * FINGERPRINT_WORDS);
    copyFingerprint(fingerprint, 0, fingerprints, 0);
    this.#waves[place] = {
      fingerprints,
      senderHashes: [],
      times: [],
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
    this.#passed.forEach((passed, place) => {
      if (passed?.wave !== wave) return;
      if (Math.abs(at - passed.message.at) < windowMs) messages.push(passed.message);
      this.#passed[place] = undefined;
    });
    this.listener?.recognized(messages);
  }
}

function removeSender({ senderHashes, times }: Wave, senderHash: number): void {
  const place = senderHashes.indexOf(senderHash);
  if (place < 0) return;
  senderHashes.splice(place, 1);
  times.splice(place, 1);
}
