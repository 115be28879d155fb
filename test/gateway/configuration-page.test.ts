// The tables of docs/configuration.md are written from the settings: `npm test -- configuration-page -u`.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../shared/package-file.ts';
import { SETTING_GROUPS, variableOf } from '../../shared/settings/config.ts';

const PAGE = packageFile('docs/configuration.md');

function tableOf(settings) {
  const code = (text) => (text === undefined ? '' : `\`${text}\``);
  const rows = Object.entries(settings).map(([name, { fallback, help, kind }]) => {
    const choices = kind.choices ? `: ${kind.choices.map(code).join(', ')}` : '';
    return `| ${code(variableOf(name))} | ${code(fallback)} | ${help}${choices} |\n`;
  });
  return `| Variable | Default | Meaning |\n| --- | --- | --- |\n${rows.join('')}`;
}

test('the configuration page lists every setting as it is declared', async () => {
  let page = readFileSync(PAGE, 'utf8');
  for (const [heading, settings] of Object.entries(SETTING_GROUPS)) {
    const section = new RegExp(`(?<=\n## ${heading}\n\n)(\\|.*\n)+`);
    page = section.test(page)
      ? page.replace(section, () => tableOf(settings))
      : `${page}\n## ${heading}\n\n${tableOf(settings)}`;
  }
  await expect(page).toMatchFileSnapshot(PAGE);
});
