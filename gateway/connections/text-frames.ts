/**
 * Encodes a server's WebSocket text frames (RFC 6455, section 5.2). `ws` would make one write for each frame, and would
 * encode a broadcast again for each member. With these functions, one write carries all of a socket's frames from one
 * turn of the event loop.
 */

const FINAL_TEXT_FRAME = 0x81;
const FINAL_PONG_FRAME = 0x8a;

const MAX_HEADER_BYTES = 10;
const scratch = Buffer.allocUnsafeSlow(2 ** 20);

/** Joins items into one buffer of frames. A string is encoded as a frame, and a buffer must already be a frame. */
export function joinFrames(items: readonly (string | Buffer)[]): Buffer {
  if (items.length === 1 && typeof items[0] !== 'string') return items[0];
  let most = 0;
  for (const item of items) most += typeof item === 'string' ? MAX_HEADER_BYTES + 3 * item.length : item.length;

  const frames = most <= scratch.length ? scratch : Buffer.allocUnsafeSlow(most);
  let end = 0;
  for (const item of items) {
    if (typeof item === 'string') {
      // Measuring a string costs as much as encoding it. So the header's size is guessed from the string's length, and
      // the payload is moved if the guess was wrong.
      const guess = end + headerBytes(item.length);
      const length = frames.write(item, guess);
      const start = end + headerBytes(length);
      if (start !== guess) frames.copyWithin(start, guess, guess + length);
      end = writeHeader(frames, end, length) + length;
    } else {
      frames.set(item, end);
      end += item.length;
    }
  }
  return Buffer.from(frames.subarray(0, end));
}

/** Encodes the answer to a ping, whose data is at most 125 bytes. */
export const pongFrame = (data: Buffer): Buffer => Buffer.from([FINAL_PONG_FRAME, data.length, ...data]);

/** Caches the last result of `encode`, because the same push is sent to all members of a room, one after another. */
export function oncePerPush<Encoded>(encode: (type: string, json: string) => Encoded): typeof encode {
  let last: { json: string; encoded: Encoded } | undefined;
  return (type, json) => {
    if (last?.json !== json) last = { json, encoded: encode(type, json) };
    return last.encoded;
  };
}

const headerBytes = (length: number): number => (length < 126 ? 2 : length < 65_536 ? 4 : 10);

function writeHeader(frames: Buffer, offset: number, length: number): number {
  frames[offset] = FINAL_TEXT_FRAME;
  if (length < 126) {
    frames[offset + 1] = length;
    return offset + 2;
  }
  if (length < 65_536) {
    frames[offset + 1] = 126;
    return frames.writeUInt16BE(length, offset + 2);
  }
  frames[offset + 1] = 127;
  return frames.writeBigUInt64BE(BigInt(length), offset + 2);
}
