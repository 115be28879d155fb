/** How dictionaries and gateways look in a terminal. */
import type { Difference, GatewayStatus, Rollout, Tally, Written } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';

export const number = (value: number): string => value.toLocaleString('en-US');
export const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
export const timeOf = (at: number): string => `${new Date(at).toISOString().slice(0, 19).replace('T', ' ')}Z`;
export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

/** Terms and messages are written by others, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');

export function bytes(count: number): string {
  return count < 2 ** 20 ? `${Math.ceil(count / 2 ** 10)} KiB` : `${(count / 2 ** 20).toFixed(1)} MiB`;
}

const WIDE = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}]/gu;
const widthOf = (text: string) => text.replace(WIDE, '  ').length;

export function printTable(header: string[], body: string[][]): void {
  const rows = [header, ...body].map((row) => row.map(printable));
  const widths = header.map((_, column) => Math.max(...rows.map((row) => widthOf(row[column]))));
  const pad = (cell: string, column: number) => cell + ' '.repeat(widths[column] - widthOf(cell));
  for (const row of rows) console.log(row.map(pad).join('  ').trimEnd());
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) console.error(`warning: ${printable(warning)}`);
}

const NAMED = 3;

export function describeDifference({ settings, ...tallies }: Difference): string {
  const describe = (verb: string, { count, sample }: Tally) => {
    const named = `${sample.slice(0, NAMED).join(', ')}${count > NAMED ? ', …' : ''}`;
    return count === 0 ? [] : [`${number(count)} ${verb} (${named})`];
  };
  const verbs = ['added', 'removed', 'changed', 'allowed', 'disallowed'] as const;
  const parts = verbs.flatMap((verb) => describe(verb, tallies[verb]));
  if (settings.length > 0) parts.push(`new ${settings.join(', ')}`);
  return printable(parts.join('; ')) || 'no difference';
}

function describeGateway({ id, host, url, revision, error }: GatewayStatus): string {
  return `${id} (${host}, ${url}) at revision ${revision ?? 'none'}${error ? `: ${error}` : ''}`;
}

/** Throws if a live gateway does not run the revision, so that a script sees it in the exit code. */
export function checkRollout({ revision, live, lagging = [], silent = [] }: Rollout & { revision: number }): void {
  printWarnings(
    silent.map((gateway) => `no word from gateway ${describeGateway(gateway)}; it catches up when it is back`),
  );
  if (live !== false) return;
  const who = lagging.map(describeGateway).join('; ') || 'every gateway, as far as can be told without Redis';
  throw new HushgateError('unavailable', `revision ${revision} is stored, but not yet live on ${who}`);
}

export function describeRollout({ live, gateways = 0 }: Rollout): string {
  return live ? `live on ${counted(gateways, 'gateway')}` : 'stored';
}

export function reportWrite(written: Written, { json }: { json?: boolean | undefined } = {}): void {
  const { name, revision, rules, difference, warnings } = written;
  printWarnings(warnings);
  if (json) printJson(written);
  else {
    console.log(`${name}: revision ${revision}, ${counted(rules, 'rule')}, ${describeRollout(written)}.`);
    console.log(`  ${describeDifference(difference)}`);
  }
  checkRollout(written);
}
