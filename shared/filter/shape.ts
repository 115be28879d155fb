// These functions check the shape of a dictionary. A schema library would triple the time that the filter takes to load.
import { isFields } from '../fields.ts';

export interface Fault {
  /** These are the names and positions that lead to the wrong value. */
  path: (string | number)[];
  cause: string;
}

/** Returns what is wrong with a value, or undefined if nothing is. */
export type Shape = (value: unknown) => Fault | undefined;

const faultOf = (cause: string | undefined): Fault | undefined => (cause ? { path: [], cause } : undefined);
const inside = (name: string | number, { path, cause }: Fault): Fault => ({ path: [name, ...path], cause });

export function shape(isRight: (value: unknown) => boolean, expectation: string): Shape {
  return (value) => (isRight(value) ? undefined : faultOf(`must be ${expectation}`));
}

export const flag = shape((value) => typeof value === 'boolean', 'true or false');

export function oneOf(...values: unknown[]): Shape {
  return shape((value) => values.includes(value), `one of ${values.map((each) => JSON.stringify(each)).join(', ')}`);
}

export function integer(least: number, most: number): Shape {
  const isRight = (value: unknown) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
  return shape(isRight, `a whole number from ${least} to ${most}`);
}

export function text(least: number, most: number): Shape {
  const isRight = (value: unknown) => typeof value === 'string' && value.length >= least && value.length <= most;
  return shape(isRight, `a string of ${least} to ${most} characters`);
}

/** Describes a string for which `causeOf` finds nothing wrong. */
export function checkedText(causeOf: (text: string) => string | undefined): Shape {
  return (value) => faultOf(typeof value === 'string' ? causeOf(value) : 'must be a string');
}

export function list(item: Shape, least: number, most: number): Shape {
  return (value) => {
    if (!Array.isArray(value) || value.length < least || value.length > most) {
      return faultOf(`must be a list of ${least === most ? least : `${least} to ${most}`} items`);
    }
    for (let index = 0; index < value.length; index++) {
      const fault = item(value[index]);
      if (fault) return inside(index, fault);
    }
    return undefined;
  };
}

/** Describes an object with all of the `required` fields, some of the `optional` ones, and no others. */
export function object(required: Record<string, Shape>, optional: Record<string, Shape>): Shape {
  const shapes = new Map(Object.entries({ ...optional, ...required }));
  return (value) => {
    if (!isFields(value)) return faultOf('must be an object');
    for (const name in required) {
      const fault = required[name](value[name]);
      if (fault) return inside(name, fault);
    }
    for (const name in value) {
      const field = shapes.get(name);
      if (field === undefined) {
        const unknown = Object.keys(value).filter((each) => !shapes.has(each));
        return faultOf(`unknown field ${unknown.map((each) => JSON.stringify(each)).join(', ')}`);
      }
      const fault = value[name] === undefined || name in required ? undefined : field(value[name]);
      if (fault) return inside(name, fault);
    }
    return undefined;
  };
}

export function describe({ path, cause }: Fault): string {
  return path.length > 0 ? `${path.join('.')}: ${cause}` : cause;
}
