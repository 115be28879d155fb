/**
 * Edits a policy as its author would write it, so that it holds only what differs from its preset. A layer is the
 * policy itself, or one entry of its `rooms`. This file does not use the DOM, so it can be tested in Node.
 */
import { isFields } from '../../../shared/fields.ts';

export type Layer = Record<string, unknown>;

export interface Section {
  on: boolean;
  /** Holds every field. A section that is off has the values that it would get if it were switched on. */
  values: Record<string, unknown>;
}

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Returns what a section comes to when a layer writes `written` over what it inherits. */
export const applied = (inherited: Section, written: unknown): Section => ({
  on: written === undefined ? inherited.on : written !== false,
  values: { ...inherited.values, ...(isFields(written) && written) },
});

/** Returns the least that a layer must write to turn what it inherits into what is wanted. */
export function writtenFor(inherited: Section, wanted: Section): unknown {
  const changes = Object.entries(wanted.values).filter(([name, value]) => !isSame(value, inherited.values[name]));
  if (wanted.on && changes.length > 0) return Object.fromEntries(changes);
  return wanted.on === inherited.on ? undefined : wanted.on;
}
