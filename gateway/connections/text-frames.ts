/**
 * Writes a server's WebSocket text frames (RFC 6455, section 5.2). `ws` would make a write of each frame and encode a
 * broadcast once for each member; these let one write carry all that a socket is owed in a turn.
 */

const FINAL_TEXT_FRAME = 0x81;

/** One buffer of frames: a string becomes a frame, and a buffer is one already. */
export function joinFrames(items: readonly (string | Buffer)[]): Buffer {
  if (items.length === 1 && typeof items[0] !== 'string') return items[0];
  const lengths = items.map((item) => (typeof item === 'string' ? Buffer.byteLength(item) : item.length));
  let total = 0;
  for (let i = 0; i < items.length; i++)
    total += lengths[i] + (typeof items[i] === 'string' ? headerBytes(lengths[i]) : 0);

  const frames = Buffer.allocUnsafe(total);
  let offset = 0;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === 'string') {
      offset = writeHeader(frames, offset, lengths[i]);
      frames.write(item, offset);
    } else {
      frames.set(item, offset);
    }
    offset += lengths[i];
  }
  return frames;
}

/** Keeps the last result of `encode`, since a room's members ask for the same push one after another. */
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
