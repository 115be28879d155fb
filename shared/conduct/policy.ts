/** A policy as an operator writes it, and the settings that it comes to once its preset and defaults are filled in. */
import { HushgateError } from '../errors.ts';
import { fitsGlob } from '../glob.ts';
import { CHECK_NAMES, CHECKS, type CheckName } from './checks/all.ts';
import { choice, type Field, faultsIn, list, object, text } from './fields.ts';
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

const exempt = list(text(1, 256), 100, 'Senders with one of these roles skip every check');
const sectionsOf = (names: SectionName[]) =>
  Object.fromEntries(
    names.map((name): [string, Field] => [name, { ...SECTIONS[name].schema, type: ['boolean', 'object'] }]),
  );
const roomSchema = object({ match: text(1, 256, 'A glob of room names'), exempt, ...sectionsOf(CHECK_NAMES) }, [
  'match',
]);

export const policySchema = object({
  extends: choice(PRESET_NAMES, 'The preset to start from'),
  description: text(0, 2000),
  exempt,
  ...sectionsOf(SECTION_NAMES),
  rooms: list(roomSchema, 200, 'Changes for some rooms. A later entry overrides an earlier one'),
});

/** Checks a policy and returns a copy of it. A wrong one throws a `HushgateError` that names the field and the cause. */
export function parsePolicy(value: unknown): Policy {
  const [fault] = faultsIn(policySchema, value, 'policy');
  if (fault) throw new HushgateError('bad_request', fault);
  // The copy leaves out fields that are `undefined`, which would otherwise hide their defaults.
  return JSON.parse(JSON.stringify(value));
}

/** Fills in a policy's preset and defaults. With a room, it also applies the entries of `rooms` that fit that room. */
export function resolvePolicy(policy: Policy, room?: string): ResolvedPolicy {
  const rooms = room === undefined ? [] : (policy.rooms ?? []).filter(({ match }) => fitsGlob(match, room));
  return resolveLayers([...layersOf(policy), ...rooms]);
}

const layersOf = (policy: Policy): Policy[] => [
  ALWAYS_READY,
  (policy.extends && PRESETS[policy.extends]) ?? {},
  policy,
];

/** A later layer overrides an earlier one, field by field. */
function resolveLayers(layers: Policy[]): ResolvedPolicy {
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

/** Lists the checks that can fire in some room without a moderator's doing. */
export function checksInUse(policy: Policy): CheckName[] {
  const general = resolvePolicy(policy);
  const variants = [general, ...(policy.rooms ?? []).map((room) => resolveLayers([...layersOf(policy), room]))];
  return CHECK_NAMES.filter((name) => {
    if (name === 'slow') return variants.some(({ slow }) => slow && slow.intervalMs > 0);
    return name !== 'lockdown' && variants.some((variant) => variant[name]);
  });
}

/** Names the fields that two policies write differently. */
export function changedFields(before: Policy | null, after: Policy | null): string[] {
  const fields = Object.keys({ ...after, ...before }) as (keyof Policy)[];
  return fields.filter((field) => JSON.stringify(before?.[field]) !== JSON.stringify(after?.[field]));
}
