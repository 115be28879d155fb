export type Fields = Readonly<Record<string, unknown>>;

/** Tells whether a parsed JSON value is an object. */
export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Parses JSON, and returns `undefined` if the value is not a string of valid JSON. */
export function parseJson(json: unknown): unknown {
  try {
    return typeof json === 'string' ? JSON.parse(json) : undefined;
  } catch {
    return undefined;
  }
}
