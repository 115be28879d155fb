import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

/** An answer up to this size is complete before it is sent, so that a late failure can still set its status. */
const MAX_HELD_BYTES = 32 * 2 ** 20;

/**
 * Sends JSON that is made a piece at a time. Past a certain size, a piece is made only when the client has read the
 * earlier ones, and a failure can only end the connection.
 */
export async function sendInPieces(reply: FastifyReply, pieces: AsyncGenerator<string>): Promise<FastifyReply> {
  const held: Buffer[] = [];
  let bytes = 0;
  let next = await pieces.next();
  for (; !next.done; next = await pieces.next()) {
    held.push(Buffer.from(next.value));
    bytes += held[held.length - 1].length;
    if (bytes > MAX_HELD_BYTES) break;
  }
  reply.type('application/json');
  if (next.done) return reply.send(held.length === 1 ? held[0] : Buffer.concat(held));
  async function* all() {
    yield* held.splice(0);
    yield* pieces;
  }
  return reply.send(Readable.from(all(), { objectMode: false }));
}
