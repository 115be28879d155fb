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

/**
 * What the checks remember about senders. Each sender has one row of a fixed size in a typed array, so the garbage
 * collector has nothing to follow and a message allocates nothing. When all rows are taken, a new sender takes the row
 * of one who has not written for a while.
 */
export class Senders {
  readonly #capacity: number;
  readonly #rows = new Map<string, number>();
  /** For each row, its sender. */
  readonly #users: (string | undefined)[] = [];
  /** For each row, 1 if its sender has written since the search for a free row last passed it. */
  readonly #isActive: Uint8Array;
  readonly #pages: Page[] = [];
  readonly #sender = new Sender();
  /** The length of a row, in steps of 8 bytes. */
  #rowLength = 0;
  #nextToReuse = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
    this.#isActive = new Uint8Array(capacity);
  }

  get size(): number {
    return this.#rows.size;
  }

  /** Adds a field to every row and returns its place. The default size holds one number. Call it before `select`. */
  reserve(bytes = 8): number {
    const field = this.#rowLength;
    this.#rowLength += Math.ceil(bytes / 8);
    return field;
  }

  select(user: string): Sender {
    let row = this.#rows.get(user);
    if (row === undefined) row = this.#add(user);
    else this.#isActive[row] = 1;
    return this.#sender.moveTo(this.#pages[Math.floor(row / ROWS_A_PAGE)], (row % ROWS_A_PAGE) * this.#rowLength);
  }

  forget(user: string): void {
    const row = this.#rows.get(user);
    if (row === undefined) return;
    this.#rows.delete(user);
    this.#users[row] = undefined;
    this.#isActive[row] = 0;
    const start = (row % ROWS_A_PAGE) * this.#rowLength;
    this.#pages[Math.floor(row / ROWS_A_PAGE)].numbers.fill(0, start, start + this.#rowLength);
  }

  #add(user: string): number {
    const row = this.#users.length < this.#capacity ? this.#users.length : this.#freeRow();
    if (row === this.#pages.length * ROWS_A_PAGE) this.#pages.push(pageOf(8 * this.#rowLength * ROWS_A_PAGE));
    this.#users[row] = user;
    this.#rows.set(user, row);
    return row;
  }

  /** Goes round the rows, and frees the first whose sender has not written since the last round. */
  #freeRow(): number {
    for (;;) {
      const row = this.#nextToReuse;
      this.#nextToReuse = (row + 1) % this.#capacity;
      if (this.#isActive[row] === 0) {
        const user = this.#users[row];
        if (user !== undefined) this.forget(user);
        return row;
      }
      this.#isActive[row] = 0;
    }
  }
}
