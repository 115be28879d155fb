/**
 * Describes the fields of a policy, and checks values against them. A field is plain JSON Schema, from which the
 * console draws its form. A schema library would do the same, but would slow the start of every program that imports us.
 */
import { isFields } from '../fields.ts';

export interface Field<Value = unknown> {
  type?: 'integer' | 'number' | 'boolean' | 'string' | 'array' | 'object' | ['boolean', 'object'];
  description?: string | undefined;
  enum?: readonly (string | number)[];
  minimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  items?: Field;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, Field>;
  required?: string[];
  /** Says what else is wrong with a value of the right shape. */
  faultOf?(value: Value): string | undefined;
}

export type ValueOf<Described> = Described extends Field<infer Value> ? Value : never;
export type ValuesOf<Fields> = { [Name in keyof Fields]: ValueOf<Fields[Name]> };

export const integer = (minimum: number, maximum: number, description?: string): Field<number> => ({
  type: 'integer',
  minimum,
  maximum,
  description,
});

export const decimal = (minimum: number, maximum: number, description?: string): Field<number> => ({
  ...integer(minimum, maximum, description),
  type: 'number',
});

export const flag = (description: string): Field<boolean> => ({ type: 'boolean', description });

export const text = (minLength: number, maxLength: number, description?: string): Field<string> => ({
  type: 'string',
  minLength,
  maxLength,
  description,
});

export const choice = <const Value extends string | number>(
  values: readonly Value[],
  description?: string,
): Field<Value> => ({ type: typeof values[0] === 'string' ? 'string' : 'integer', enum: values, description });

export const list = <Item>(items: Field<Item>, maxItems: number, description?: string): Field<Item[]> => ({
  type: 'array',
  items,
  maxItems,
  description,
});

/** An object with no fields but these. Only those named in `required` must be given. */
export const object = <Fields extends Record<string, Field>>(properties: Fields, required: string[] = []) =>
  ({ type: 'object', properties, required }) as Field<ValuesOf<Fields>> & { properties: Fields };

/** Says what a value should have been, if its own type or size is wrong. It does not look inside a list or an object. */
function expectationOf(field: Field, value: unknown): string | undefined {
  const { type, minimum = 0, maximum = 0, minLength = 0, maxLength = 0, minItems = 0, maxItems = 0 } = field;
  const isWithin = (size: number, least: number, most: number) => size >= least && size <= most;
  const unless = (isRight: boolean, expectation: string) => (isRight ? undefined : expectation);
  if (field.enum) {
    const values = field.enum.map((each) => JSON.stringify(each));
    return unless(
      field.enum.some((each) => each === value),
      `one of ${values.join(', ')}`,
    );
  }
  switch (type) {
    case 'integer':
    case 'number': {
      const isNumber = typeof value === 'number' && (type === 'number' || Number.isInteger(value));
      const noun = type === 'number' ? 'a number' : 'a whole number';
      return unless(isNumber && isWithin(value, minimum, maximum), `${noun} from ${minimum} to ${maximum}`);
    }
    case 'boolean':
      return unless(typeof value === 'boolean', 'true or false');
    case 'string': {
      const isRight = typeof value === 'string' && isWithin(value.length, minLength, maxLength);
      return unless(isRight, `a text of ${minLength} to ${maxLength} characters`);
    }
    case 'array': {
      const isRight = Array.isArray(value) && isWithin(value.length, minItems, maxItems);
      return unless(isRight, `a list of ${minItems === maxItems ? '' : 'at most '}${maxItems}`);
    }
    case 'object':
      return unless(isFields(value), 'an object');
    default:
      return unless(typeof value === 'boolean' || isFields(value), 'true, false or an object of fields');
  }
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isFields(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

/** Yields what is wrong with a value, as "path: cause". Take only the first, since later tests rely on earlier ones. */
export function* faultsIn(field: Field, value: unknown, path: string): Generator<string> {
  const expectation = expectationOf(field, value);
  if (expectation) return yield `${path}: must be ${expectation}, not ${describe(value)}`;
  const { items, properties = {}, required = [] } = field;
  if (items && Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* faultsIn(items, item, `${path}[${index}]`);
  } else if (isFields(value)) {
    for (const [name, member] of Object.entries(value)) {
      if (!Object.hasOwn(properties, name))
        yield `${path}: unknown field ${describe(name)}; the fields are ${Object.keys(properties).join(', ')}`;
      else if (member !== undefined) yield* faultsIn(properties[name], member, `${path}.${name}`);
    }
    for (const name of required) if (value[name] === undefined) yield `${path}.${name}: is missing`;
  }
  const fault = field.faultOf?.(value);
  if (fault) yield `${path}: ${fault}`;
}
