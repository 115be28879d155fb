/** A list of 32-bit integers that grows as needed and is stored outside the JavaScript heap. */
export class IntList {
  /** Only the first `length` items are valid. The array is replaced when the list grows. */
  items = new Int32Array(64);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(this.length + 1);
    this.items[this.length++] = value;
  }

  reserve(capacity: number): void {
    if (capacity <= this.items.length) return;
    const larger = new Int32Array(Math.max(capacity, 2 * this.items.length));
    larger.set(this.items);
    this.items = larger;
  }

  toShared(): Int32Array {
    return shareInts(this.items.subarray(0, this.length));
  }
}

/** Returns memory that every thread can read. Most web pages have no such memory, and need none. */
export function sharedMemory(bytes: number): ArrayBufferLike {
  return typeof SharedArrayBuffer === 'undefined' ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes);
}

/** Copies numbers into memory that every thread can read. */
export function shareInts(values: ArrayLike<number>): Int32Array {
  const shared = new Int32Array(sharedMemory(4 * values.length));
  shared.set(values);
  return shared;
}
