export type Fields = Record<string, unknown>;

/** Whether parsed JSON is an object. */
export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
