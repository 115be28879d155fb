/** Prints what a policy would have done, for `hushgate replay` and `hushgate policy preview`. */
import type { ReplayReport } from '../../policy/api.ts';
import { ageOf, counted, number, print, printTable, timeOf } from '../terminal.ts';

const EXAMPLE_LENGTH = 120;

function shortened(text: string): string {
  const characters = [...text];
  return characters.length > EXAMPLE_LENGTH ? `${characters.slice(0, EXAMPLE_LENGTH - 1).join('')}…` : text;
}

export function printReport(report: ReplayReport): void {
  const { messages, spanMs, stopped, stoppedByDictionaries, checks, cases, incidents } = report;
  const share = (count: number) => `${((100 * count) / (messages || 1)).toFixed(2)}%`;
  const byDictionaries = stoppedByDictionaries > 0 ? `, ${number(stoppedByDictionaries)} of them by dictionaries` : '';
  print(
    `${counted(messages, 'message')} over ${ageOf(spanMs)}.`,
    `Held or blocked: ${number(stopped)} (${share(stopped)})${byDictionaries}.`,
    `For moderators: ${counted(cases, 'case')} and ${counted(incidents, 'incident')}.`,
  );
  if (checks.length === 0) return;
  print('');
  printTable(
    ['CHECK', 'FIRED', 'STOPPED', 'SHARE', 'SENDERS'],
    checks.map((each) => [
      each.check,
      number(each.fired),
      number(each.stopped),
      share(each.stopped),
      number(each.senders),
    ]),
  );
  for (const { check, examples } of checks.filter((each) => each.examples.length > 0)) {
    print('', `Examples of ${check}:`);
    for (const { at, room, user, action, text, pieces } of examples) {
      const about = [timeOf(at), room, user, `[${action}]`].filter((part) => part !== undefined);
      print(`  ${about.join(' ')} ${shortened(pieces?.join(' | ') ?? text)}`);
    }
  }
}
