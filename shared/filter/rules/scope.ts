import { fitsGlob } from '../../glob.ts';
import type { CheckContext } from '../result.ts';
import type { Dictionary } from '../schema.ts';

export const isScoped = ({ rooms, exempt }: Dictionary): boolean => Boolean(rooms?.length || exempt?.length);

/** Tells whether a dictionary applies to a message. One with `rooms` does not apply to a message without a room. */
export function applies({ rooms, exempt }: Dictionary, context: CheckContext | undefined): boolean {
  const room = context?.room;
  if (rooms?.length && !(typeof room === 'string' && rooms.some((glob) => fitsGlob(glob, room)))) return false;
  return !(exempt !== undefined && context?.roles?.some((role) => exempt.includes(role)));
}
