/** Formats dictionary changes and gateways for a terminal. */
import type { Difference, GatewayStatus, Rollout, Tally, Written } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import { counted, number, printable, printJson, printWarnings } from '../terminal.ts';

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
