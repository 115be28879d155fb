/** Fields that several of the review schemas share. */
import { z } from 'zod';
import { isName, NAME_RULE } from '../../names.ts';
import { duration } from '../../settings/setting.ts';

export const DECISIONS = ['confirm', 'dismiss', 'remove'] as const;
export const MAX_NOTE_LENGTH = 2000;
export const MAX_DURATION_MS = 100 * 365 * 86_400_000;

export const name = z.string().refine(isName, `must be ${NAME_RULE}`);
export const note = z.string().max(MAX_NOTE_LENGTH);
export const decision = z.enum(DECISIONS);
export const durationField = z
  .union([z.int(), z.string()])
  .refine((value) => (duration.read(`${value}`) ?? Number.NaN) <= MAX_DURATION_MS, {
    error: `must be ${duration.expected}, at most 100 years`,
  });
export const next = z.string().nullable();
export const limit = z.coerce.number().int().min(1).max(200).default(50);

export const idParams = z.object({ id: name });
export const userParams = z.object({ user: name });
export const pageQuerySchema = z.strictObject({ limit, after: z.string().max(2000).optional() });

export type Decision = z.infer<typeof decision>;
export type PageQuery = z.infer<typeof pageQuerySchema>;
