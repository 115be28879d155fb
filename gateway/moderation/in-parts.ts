import type { Input } from './input.ts';
import type { Message } from './message.ts';
import type { Moderation } from './moderation.ts';

const UNITS_PER_PART = 32 * 1024;

/**
 * Moderates a request's messages one part after another. Messages are settled in order, so other clients would
 * otherwise wait behind the whole request.
 */
export async function* moderateInParts(moderation: Moderation, inputs: readonly Input[]): AsyncGenerator<Message[]> {
  let start = 0;
  let units = 0;
  for (const [index, { text, metaJson = '' }] of inputs.entries()) {
    units += text.length + metaJson.length;
    if (units < UNITS_PER_PART && index < inputs.length - 1) continue;
    yield await moderation.moderate(inputs.slice(start, index + 1));
    start = index + 1;
    units = 0;
  }
}
