import { HushgateError } from '../errors.ts';
import { accessSettings } from './access.ts';
import { dictionarySettings } from './dictionary.ts';
import { gatewaySettings, maskSettings } from './gateway.ts';
import { integrationSettings } from './integrations.ts';
import { limitSettings } from './limits.ts';
import { reviewSettings } from './review.ts';
import type { Setting } from './setting.ts';

/** Every setting, under the heading that `--help` and the manual give it. */
export const SETTING_GROUPS = {
  Gateway: gatewaySettings,
  Access: accessSettings,
  Limits: limitSettings,
  Masking: maskSettings,
  Dictionaries: dictionarySettings,
  Review: reviewSettings,
  Integrations: integrationSettings,
};

const SETTINGS = {
  ...gatewaySettings,
  ...accessSettings,
  ...limitSettings,
  ...maskSettings,
  ...dictionarySettings,
  ...reviewSettings,
  ...integrationSettings,
};

export type SettingName = keyof typeof SETTINGS;
export type Config = {
  readonly [Name in SettingName]: (typeof SETTINGS)[Name] extends Setting<infer Value> ? Value : never;
};

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
export const variableOf = (name: string): string => `HUSHGATE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

/** Reads every setting: a flag wins over a variable, and a variable over the default. An empty value is not set. */
export function loadConfig(
  flags: Partial<Record<SettingName, string>> = {},
  env: Record<string, string | undefined> = process.env,
  nameOfFlag = flagOf,
): Config {
  const entries = Object.entries<Setting<unknown>>(SETTINGS).map(([name, { kind, fallback }]) => {
    const flag = flags[name as SettingName];
    const typed = flag || env[variableOf(name)] || fallback;
    const value = typed === undefined ? undefined : kind.read(typed);
    if (typed !== undefined && value === undefined) {
      const given = /secret|url/i.test(name) ? '' : `, not ${JSON.stringify(typed)}`;
      throw new HushgateError(
        'bad_request',
        `${flag ? nameOfFlag(name) : variableOf(name)} must be ${kind.expected}${given}`,
      );
    }
    return [name, value];
  });
  return Object.fromEntries(entries);
}
