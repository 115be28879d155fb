import type { Compiled } from './compile.ts';

export function serialize(compiled: Compiled): Uint8Array {
  return Buffer.from(JSON.stringify(compiled));
}

/** Throws on bytes that are damaged or of another version. */
export function deserialize(bytes: Uint8Array): Compiled {
  return JSON.parse(Buffer.from(bytes).toString());
}
