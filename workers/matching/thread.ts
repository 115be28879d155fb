/** A matching thread. It has its own filter over the shared tables, and answers each request with one message, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import { TRAIT_WORDS, writeTraits } from '../../shared/conduct/text/traits.ts';
import { type Filter, type FilterOptions, openFilter, type Result } from '../../shared/filter/filter.ts';
import { Masker } from '../../shared/filter/mask.ts';
import { caseHitsOf } from '../../shared/queue/case-hits.ts';
import { trackRetiredTables } from '../compiling/retired-tables.ts';
import { type Batch, type Findings, noFindings, type Swap } from './batch.ts';

const options: FilterOptions = workerData;
const masker = new Masker(options.mask);
const retire = trackRetiredTables();
let filter: Filter;
let revision: number;

parentPort?.on('message', (request: Batch | Swap) => {
  if ('compiled' in request) {
    filter = openFilter(request.compiled, options);
    revision = request.revision;
    retire(request.retiredBytes);
    parentPort?.postMessage(null);
  } else {
    const findings = check(request);
    parentPort?.postMessage(findings, findings.traits && [findings.traits.buffer]);
  }
});

function check({ texts, rooms, roles, kind, withTraits }: Batch): Findings {
  const findings = noFindings(revision);
  if (withTraits) findings.traits = new Int32Array(texts.length * TRAIT_WORDS);
  for (let position = 0; position < texts.length; position++) {
    try {
      const result = filter.check(texts[position], { room: rooms[position], roles: roles[position], kind });
      if (findings.traits) writeTraits(texts[position], result.hits, findings.traits, position);
      if (result.hits.length > 0) addResult(findings, position, texts[position], result);
    } catch {
      findings.failed.push(position);
    }
  }
  return findings;
}

function addResult(findings: Findings, position: number, text: string, result: Result): void {
  const { kept, details } = caseHitsOf(text, result, masker);
  findings.positions.push(position);
  findings.actions.push(result.action);
  findings.masked.push(result.text);
  findings.hitsJson.push(JSON.stringify(result.hits));
  findings.reviewHitsJson.push(kept.length === result.hits.length || (kept.length > 0 && JSON.stringify(kept)));
  // A message with no hit to review needs its details too, because the policy may open a case for it.
  findings.hitDetails.push(details);
  findings.severities.push(kept.reduce((highest, hit) => Math.max(highest, hit.severity), 0));
}
