import type { Command } from 'commander';
import type { Status } from '../../shared/dictionary/api.ts';
import { openApi } from './api.ts';
import { type DictOptions, subcommand } from './dict/options.ts';
import { ageOf, bytes, counted, number, printJson, printTable, printWarnings } from './terminal.ts';

function printStatus({ revision, gateways, queue, upgradable = [] }: Status): void {
  const current = gateways.filter(({ state }) => state === 'current').length;
  if (revision !== null)
    console.log(`Revision ${revision}, live on ${current} of ${counted(gateways.length, 'gateway')}.`);
  if (upgradable.length > 0) {
    console.log(`This release has newer built-in lists for ${upgradable.join(', ')}: run "hushgate dict upgrade".`);
  }
  if (queue) {
    const oldest = queue.waiting > 0 ? `, the oldest for ${ageOf(queue.oldestAgeMs)}` : '';
    console.log(`${counted(queue.waiting, 'case')} waiting for review${oldest}.\n`);
  }
  printTable(
    ['GATEWAY', 'HOST', 'URL', 'REVISION', 'STATE', 'CONNECTIONS', 'JOURNAL', 'TABLES', 'UP', 'VERSION'],
    gateways.map((gateway) => [
      gateway.id,
      gateway.host,
      gateway.url,
      `${gateway.revision ?? 'none'}`,
      revision === null ? 'unknown' : gateway.state,
      number(gateway.connections),
      bytes(gateway.journalBytes),
      bytes(gateway.tableBytes),
      ageOf(gateway.seenAt - gateway.startedAt),
      gateway.version,
    ]),
  );
}

export function statusCommand(): Command {
  return subcommand('status', 'show each live gateway with its revision, and the review queue').action(
    async (options: DictOptions) => {
      const status = await openApi(options).json<Status>('GET', '/v1/status');
      (options.json ? printJson : printStatus)(status);
      printWarnings(status.warnings);
    },
  );
}
