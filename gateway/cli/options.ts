import { type Command, Option } from 'commander';
import { flagOf, SETTING_GROUPS, type SettingName, variableOf } from '../../shared/settings/config.ts';
import type { Setting } from '../../shared/settings/setting.ts';

/** Gives a command a flag for each named setting, or for all of them. `loadConfig` reads the values. */
export function withSettings(command: Command, only?: SettingName[]): Command {
  for (const [heading, group] of Object.entries(SETTING_GROUPS)) {
    for (const [name, { help, fallback, kind }] of Object.entries<Setting<unknown>>(group)) {
      if (only && !only.includes(name as SettingName)) continue;
      const isSwitch = fallback === 'true' || fallback === 'false';
      const notes = [
        ...(kind.choices ? [`choices: ${kind.choices.join(', ')}`] : []),
        ...(fallback === undefined ? [] : [`default: ${fallback}`]),
        `env: ${variableOf(name)}`,
      ].join(', ');
      const option = new Option(`${flagOf(name)} ${isSwitch ? '[value]' : '<value>'}`, `${help} (${notes})`);
      if (isSwitch) option.preset('true');
      command.addOption(only ? option : option.helpGroup(`${heading}:`));
    }
  }
  return command;
}
