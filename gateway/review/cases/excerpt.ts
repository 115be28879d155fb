/** Describes cases briefly, for the answers that sum up many of them. */
import { crc32 } from 'node:zlib';
import type { Case, Excerpt } from '../../../shared/queue/api.ts';

export const excerptOf = ({ id, user, room, text, masked, action, hits, severity, at }: Case): Excerpt => ({
  id,
  user,
  room,
  text,
  masked,
  action,
  hits,
  severity,
  at,
});

/** Texts are one variant when they have the same letters, whatever their case. Raiders vary the digits and signs. */
export const variantOf = (text: string): string => `v${crc32(text.toLowerCase().replace(/\P{L}/gu, '')).toString(36)}`;

export const mostFrequent = <Name>(counts: Map<Name, number>, limit: number): [Name, number][] =>
  [...counts].sort((a, b) => b[1] - a[1]).slice(0, limit);
