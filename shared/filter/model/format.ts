// This file reads and checks a model as it is written in a dictionary.
import type { Model } from '../dictionary.ts';
import { checkedText, integer, object, type Shape, shape, text } from '../shape.ts';
import { BUCKETS } from './features.ts';

export const MODEL_VERSION = 1;

/** Returns the FNV-1a hash of a model's weights, as they are written. */
export function checksumOf(weights: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < weights.length; at++) hash = Math.imul(hash ^ weights.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

function faultOfWeights(weights: string): string | undefined {
  try {
    const { length } = atob(weights);
    return length === BUCKETS ? undefined : `must hold ${BUCKETS} weights, not ${length}; the model is damaged`;
  } catch {
    return 'must be base64; the model is damaged';
  }
}

const isBetween = (value: unknown, above: number, most: number) =>
  typeof value === 'number' && value > above && value <= most;

const fields = object(
  {
    version: shape((value) => value === MODEL_VERSION, `${MODEL_VERSION}; learn the model again with this release`),
    name: text(1, 200),
    threshold: shape((value) => isBetween(value, 0, 1), 'a number above 0, and at most 1'),
    bias: shape(Number.isFinite, 'a number'),
    scale: shape((value) => isBetween(value, 0, Number.MAX_VALUE), 'a number above 0'),
    checksum: integer(0, 2 ** 32 - 1),
    weights: checkedText(faultOfWeights),
  },
  {},
);

export const modelShape: Shape = (value) => {
  const fault = fields(value);
  if (fault || checksumOf((value as Model).weights) === (value as Model).checksum) return fault;
  return { path: ['weights'], cause: 'do not match their checksum; the model is damaged' };
};
