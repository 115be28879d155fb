/** JSON of a given size that is as costly as possible to parse, validate, check or answer. */
import fc from 'fast-check';

const repeat = (unit: string, bytes: number) => unit.repeat(Math.max(1, Math.floor(bytes / Buffer.byteLength(unit))));
const listOf = (item: string) => (bytes: number) => `[${repeat(`${item},`, bytes - item.length - 2)}${item}]`;
const keys = (bytes: number, prefix = '') =>
  `{${Array.from({ length: Math.min(bytes / 14, 300_000) }, (_, n) => `"${prefix}${n.toString(36)}_":0`).join()}}`;

export const SHAPES = {
  'open lists': (bytes) => repeat('[', bytes),
  'nested lists': (bytes) => repeat('[', bytes / 2) + repeat(']', bytes / 2),
  'nested objects': (bytes) => `${repeat('{"a":', (bytes * 5) / 6)}0${repeat('}', bytes / 6)}`,
  numbers: listOf('0'),
  'empty strings': listOf('""'),
  'empty objects': listOf('{}'),
  'lists of lists': listOf(listOf('{}')(60_000)),
  'lists of numbers': listOf(listOf('0')(200)),
  'short hits': listOf('"meh"'),
  'long texts': listOf(`"${'好'.repeat(10_000)}"`),
  'long messages': listOf(`{"text":"${'好'.repeat(10_000)}"}`),
  'messages with large meta': listOf(`{"text":"hi","meta":${listOf('{}')(4000)}}`),
  'distinct keys': keys,
  'one string': (bytes) => `"${repeat('好', bytes)}"`,
  escapes: (bytes) => `"${repeat('\\u0001\\"', bytes)}"`,
  hits: (bytes) => `"${repeat('哼', Math.min(bytes, 30_000))}"`,
  'one number': (bytes) => repeat('1', bytes),
  'white space': (bytes) => `${repeat(' ', bytes)}0`,
  commas: (bytes) => `[${repeat(',', bytes)}]`,
};

/** Chooses a shape, and a size of which half are close to the limit. */
export const costlyValue = (limit: number) =>
  fc.record({
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    bytes: fc.oneof(fc.constant(Math.max(16, limit - 1000)), fc.integer({ min: 16, max: Math.min(limit, 200_000) })),
  });

/** Returns JSON that has `value` as one field, or as the whole if `field` is `undefined`. */
export function withField(fields: object, field: string | undefined, value: string): string {
  if (field === undefined) return value;
  return JSON.stringify({ ...fields, [field]: '@' }).replace('"@"', () => value);
}

/** Returns a small value that fits a JSON schema, as far as its types say. */
export function exampleOf(schema) {
  const [choice] = schema.anyOf ?? schema.oneOf ?? [];
  if (choice) return exampleOf(choice);
  if (schema.enum || 'const' in schema) return schema.enum?.[0] ?? schema.const;
  if (schema.type === 'object')
    return Object.fromEntries((schema.required ?? []).map((name) => [name, exampleOf(schema.properties[name])]));
  return { array: [], integer: 1, number: 1, boolean: false }[schema.type] ?? 'x';
}

/** Returns the name of every field that a JSON schema allows at its top. */
export const fieldsOf = (schema): string[] => [
  ...Object.keys(schema.properties ?? {}),
  ...(schema.anyOf ?? schema.oneOf ?? []).flatMap(fieldsOf),
];
