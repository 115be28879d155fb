/** A policy as an operator writes it, and the settings that it comes to once its preset and defaults are filled in. */
import { z } from 'zod';
import { HushgateError } from '../errors.ts';
import { fitsGlob } from '../glob.ts';
import { CHECK_NAMES, CHECKS, type CheckName } from './checks/all.ts';
import { PRESET_NAMES, PRESETS, type PresetName } from './presets.ts';
import { DEFAULT_ROUTINE, DEFAULT_STRIKES, routineSchema, strikesSchema } from './strikes.ts';

const SECTIONS = {
  ...CHECKS,
  strikes: { schema: strikesSchema, defaults: DEFAULT_STRIKES },
  routine: { schema: routineSchema, defaults: DEFAULT_ROUTINE },
};
type SectionName = keyof typeof SECTIONS;
type SettingsOf<Name extends SectionName> = (typeof SECTIONS)[Name]['defaults'];
/** `false` switches a section off. `true` or an object switches it on, and an object also changes some of its fields. */
type Written<Names extends SectionName> = { [Name in Names]?: boolean | Partial<SettingsOf<Name>> };

/** Changes to a policy for the rooms whose names fit the glob `match`. */
export type RoomPolicy = Written<CheckName> & { match: string; exempt?: string[] };

/** The rules of conduct for a community. */
export type Policy = Written<SectionName> & {
  /** The preset to start from. Without one, every check is off until it is named. */
  extends?: PresetName;
  description?: string;
  /** Senders with one of these roles skip every check. Dictionaries still apply to them. */
  exempt?: string[];
  /** Every entry that fits a room applies to it, and a later entry overrides an earlier one. */
  rooms?: RoomPolicy[];
};

/** Every field of every section that is on. A section that is off is `false`. */
export type ResolvedPolicy = { [Name in SectionName]: SettingsOf<Name> | false } & { exempt: string[] };

const SECTION_NAMES = Object.keys(SECTIONS) as SectionName[];
/** These do nothing until a room is slowed or locked, so they are on unless a policy switches them off. */
const ALWAYS_READY: Policy = { slow: true, lockdown: true };

const label = z.string().min(1).max(256);
const roles = z.array(label).max(100).optional();
const fieldsOf = (names: SectionName[]) =>
  Object.fromEntries(
    names.map((name) => {
      const schema: z.ZodObject = SECTIONS[name].schema;
      return [name, z.union([z.boolean(), schema.partial()]).optional()];
    }),
  );

export const policySchema = z.strictObject({
  extends: z.enum(PRESET_NAMES).optional(),
  description: z.string().max(2000).optional(),
  exempt: roles,
  ...fieldsOf(SECTION_NAMES),
  rooms: z
    .array(z.strictObject({ match: label, exempt: roles, ...fieldsOf(CHECK_NAMES) }))
    .max(200)
    .optional(),
});

/** Says which field is wrong and why. */
function describe(issue: z.core.$ZodIssue, outerPath: PropertyKey[] = []): string {
  const path = [...outerPath, ...issue.path];
  let cause = issue.message;
  if (issue.code === 'invalid_union') {
    // A section is a boolean or an object. If it is an object, the fault is in one of its fields.
    const [inner] = issue.errors[1];
    if (inner.code !== 'invalid_type' || inner.path.length > 0) return describe(inner, path);
    cause = 'must be true, false or an object of fields';
  } else if (issue.code === 'unrecognized_keys') {
    const section = SECTION_NAMES.find((name) => name === path.at(-1));
    const schema: z.ZodObject | undefined = section ? SECTIONS[section].schema : path.length ? undefined : policySchema;
    const known = schema ? `; the fields are ${Object.keys(schema.shape).join(', ')}` : '';
    cause = `unknown field ${JSON.stringify(issue.keys[0].slice(0, 100))}${known}`;
  }
  const field = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return `policy${field}: ${cause}`;
}

/** Checks a policy and returns a copy of it. A wrong one throws a `HushgateError` that names the field and the cause. */
export function parsePolicy(value: unknown): Policy {
  const { data, error } = policySchema.safeParse(value);
  if (error) throw new HushgateError('bad_request', describe(error.issues[0]));
  // The copy leaves out fields that are `undefined`, which would otherwise hide their defaults.
  return JSON.parse(JSON.stringify(data));
}

/** Fills in a policy's preset and defaults. With a room, it also applies the entries of `rooms` that fit that room. */
export function resolvePolicy(policy: Policy, room?: string): ResolvedPolicy {
  const layers: Policy[] = [ALWAYS_READY, policy.extends ? PRESETS[policy.extends] : {}, policy];
  if (room !== undefined) layers.push(...(policy.rooms ?? []).filter(({ match }) => fitsGlob(match, room)));

  const sections = SECTION_NAMES.map((name) => {
    const values = layers.map((layer) => layer[name]).filter((value) => value !== undefined);
    return [name, values.at(-1) ? Object.assign({}, SECTIONS[name].defaults, ...values) : false];
  });
  return { ...Object.fromEntries(sections), exempt: layers.findLast((layer) => layer.exempt)?.exempt ?? [] };
}

/** The value that each field has when a section is switched on and the policy says no more. */
export const SECTION_DEFAULTS = Object.fromEntries(SECTION_NAMES.map((name) => [name, SECTIONS[name].defaults])) as {
  [Name in SectionName]: SettingsOf<Name>;
};
