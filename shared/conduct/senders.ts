import { mix } from './text/fingerprint.ts';

const ROWS_A_PAGE = 1024;

/** The same bytes as numbers of three sizes. */
interface Page {
  numbers: Float64Array;
  words: Int32Array;
  units: Uint16Array;
}

/**
 * One sender's row of state, which is all zeros for a new sender. A field is a place that `Senders.reserve` gave out.
 * The same object is moved from sender to sender, so do not keep it.
 */
export class Sender {
  #page: Page = pageOf(0);
  /** Where the row starts in its page, in steps of 8 bytes. */
  #start = 0;

  moveTo(page: Page, start: number): this {
    this.#page = page;
    this.#start = start;
    return this;
  }

  get(field: number): number {
    return this.#page.numbers[this.#start + field];
  }

  set(field: number, value: number): void {
    this.#page.numbers[this.#start + field] = value;
  }

  /** For a field that holds 32-bit words: the array that they are in. `wordIndex` says where they start. */
  get words(): Int32Array {
    return this.#page.words;
  }

  wordIndex(field: number): number {
    return 2 * (this.#start + field);
  }

  /** For a field that holds UTF-16 units: the array that they are in. `unitIndex` says where they start. */
  get units(): Uint16Array {
    return this.#page.units;
  }

  unitIndex(field: number): number {
    return 4 * (this.#start + field);
  }
}

function pageOf(bytes: number): Page {
  const buffer = new ArrayBuffer(bytes);
  return { numbers: new Float64Array(buffer), words: new Int32Array(buffer), units: new Uint16Array(buffer) };
}

// A row begins with these words: the two halves of its sender's key, and one of the states below.
const KEY_LOW = 0;
const KEY_HIGH = 1;
const STATE = 2;
/** The length of that header, in steps of 8 bytes. */
const HEADER_LENGTH = 2;

const FREE = 0;
const QUIET = 1;
/** The sender has written since the search for a free row last passed this one. */
const ACTIVE = 2;

const randomWord = () => (Math.random() * 2 ** 32) | 0;

/**
 * What the checks remember about senders. Each sender has one row of a fixed size in a typed array, so the garbage
 * collector has nothing to follow and a message allocates nothing. When all rows are taken, a new sender takes the row
 * of one who has not written for a while.
 *
 * Names are not kept. A sender is known by a 64-bit hash with random seeds, so nobody can choose a name to share
 * another's row.
 */
export class Senders {
  readonly #capacity: number;
  /** A hash table with linear probing. A slot is two words: the low half of a key, and 1 more than its row. */
  readonly #slots: Int32Array;
  readonly #slotMask: number;
  readonly #lowSeed = randomWord();
  readonly #highSeed = randomWord();
  readonly #pages: Page[] = [];
  readonly #sender = new Sender();
  /** The key of the name that was last looked up. */
  #keyLow = 0;
  #keyHigh = 0;
  /** The length of a row, in steps of 8 bytes. */
  #rowLength = HEADER_LENGTH;
  #rowsMade = 0;
  #nextToReuse = 0;
  size = 0;

  constructor(capacity: number) {
    const slots = 2 ** Math.ceil(Math.log2(2 * capacity));
    this.#capacity = capacity;
    this.#slots = new Int32Array(2 * slots);
    this.#slotMask = slots - 1;
  }

  /** Adds a field to every row and returns its place. The default size holds one number. Call it before `select`. */
  reserve(bytes = 8): number {
    const field = this.#rowLength;
    this.#rowLength += Math.ceil(bytes / 8);
    return field;
  }

  select(user: string): Sender {
    if (this.#find(user) < 0) return this.#add();
    const sender = this.#sender;
    sender.words[sender.wordIndex(0) + STATE] = ACTIVE;
    return sender;
  }

  forget(user: string): void {
    const row = this.#find(user);
    if (row >= 0) this.#free(row);
  }

  #moveTo(row: number): Sender {
    return this.#sender.moveTo(this.#pages[Math.floor(row / ROWS_A_PAGE)], (row % ROWS_A_PAGE) * this.#rowLength);
  }

  /** Returns the user's row and moves to it, or returns -1. */
  #find(user: string): number {
    let low = this.#lowSeed;
    let high = this.#highSeed;
    for (let at = 0; at < user.length; at++) {
      low = mix(low ^ user.charCodeAt(at));
      high = mix(high + user.charCodeAt(at));
    }
    this.#keyLow = low;
    this.#keyHigh = high;
    const slots = this.#slots;
    for (let slot = low & this.#slotMask; slots[2 * slot + 1] !== 0; slot = (slot + 1) & this.#slotMask) {
      if (slots[2 * slot] !== low) continue;
      const row = slots[2 * slot + 1] - 1;
      const sender = this.#moveTo(row);
      if (sender.words[sender.wordIndex(0) + KEY_HIGH] === high) return row;
    }
    return -1;
  }

  /** Gives a row to the name that was last looked up. */
  #add(): Sender {
    const row = this.#rowsMade < this.#capacity ? this.#rowsMade++ : this.#reuseRow();
    if (row === this.#pages.length * ROWS_A_PAGE) this.#pages.push(pageOf(8 * this.#rowLength * ROWS_A_PAGE));
    let slot = this.#keyLow & this.#slotMask;
    while (this.#slots[2 * slot + 1] !== 0) slot = (slot + 1) & this.#slotMask;
    this.#slots[2 * slot] = this.#keyLow;
    this.#slots[2 * slot + 1] = row + 1;
    this.size++;

    const sender = this.#moveTo(row);
    const header = sender.wordIndex(0);
    sender.words[header + KEY_LOW] = this.#keyLow;
    sender.words[header + KEY_HIGH] = this.#keyHigh;
    sender.words[header + STATE] = QUIET;
    return sender;
  }

  /** Goes round the rows, and frees the first whose sender has not written since the last round. */
  #reuseRow(): number {
    for (;;) {
      const row = this.#nextToReuse;
      this.#nextToReuse = (row + 1) % this.#capacity;
      const sender = this.#moveTo(row);
      const state = sender.wordIndex(0) + STATE;
      if (sender.words[state] === QUIET) this.#free(row);
      if (sender.words[state] === FREE) return row;
      sender.words[state] = QUIET;
    }
  }

  #free(row: number): void {
    const slots = this.#slots;
    const mask = this.#slotMask;
    const sender = this.#moveTo(row);
    const header = sender.wordIndex(0);
    let hole = sender.words[header + KEY_LOW] & mask;
    while (slots[2 * hole + 1] !== row + 1) hole = (hole + 1) & mask;
    // A search stops at an empty slot, so each later entry whose search would cross the hole moves back into it.
    for (let slot = (hole + 1) & mask; slots[2 * slot + 1] !== 0; slot = (slot + 1) & mask) {
      if (((slot - slots[2 * slot]) & mask) < ((slot - hole) & mask)) continue;
      slots.copyWithin(2 * hole, 2 * slot, 2 * slot + 2);
      hole = slot;
    }
    slots[2 * hole + 1] = 0;
    sender.words.fill(0, header, header + 2 * this.#rowLength);
    this.size--;
  }
}
