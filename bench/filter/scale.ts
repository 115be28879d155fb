// Measures the memory that millions of terms take, and the time to load, amend and scan with them.
import { amend, type Compiled, compile, tableBytes } from '../../shared/filter/compile.ts';
import { openFilter } from '../../shared/filter/filter.ts';
import { deserialize, serialize } from '../../workers/compiling/serialize.ts';
import {
  type BenchOptions,
  formatNumber,
  formatSpread,
  interleave,
  perSecond,
  printTable,
  ratioOf,
  spreadOf,
  timed,
} from '../measure.ts';
import { generateTerms, type Workload } from '../workload.ts';
import { literal } from './methods.ts';
import { race } from './race.ts';

const NEW_TERM = 'zorblax';

const compileRules = (rules: string[]) => compile([{ name: 'bench', rules }]);

/** Opens the tables, and makes sure that they work. */
function mustHit(compiled: Compiled, term: string): void {
  if (openFilter(compiled).check(term).hits.length === 0) throw new Error(`the filter missed ${JSON.stringify(term)}`);
}

function counterOf(compiled: Compiled) {
  const filter = openFilter(compiled);
  return (text: string) => filter.check(text).hits.length;
}

export async function scale({ terms, corpora }: Workload, { quick }: BenchOptions): Promise<void> {
  const many = generateTerms(quick ? 2 * terms.length : 2_000_000, terms);
  const rules = many.map(literal);
  const last = many[many.length - 1];
  const small = compileRules(terms.map(literal));
  const large = compileRules(rules);
  // The copy is outside shared memory, like bytes read from a file, so the time to load includes copying it.
  const image = new Uint8Array(serialize(large));

  const starts = await interleave(
    {
      compile: async () => (await timed(() => mustHit(compileRules(rules), last))).ms,
      load: async () => (await timed(() => mustHit(deserialize(image), last))).ms,
    },
    { rounds: quick ? 1 : 3, warmUps: 0 },
  );
  const amendMs = (compiled: Compiled) => () => {
    const change = () => {
      mustHit(amend(compiled, [{ dictionary: 'bench', add: [NEW_TERM], remove: [rules[0]] }]), NEW_TERM);
      return 1;
    };
    return 1000 / perSecond(change, quick ? 1 : 100);
  };
  const amends = await interleave({ small: amendMs(small), large: amendMs(large) }, { rounds: quick ? 1 : 7 });

  const usual = `${formatNumber(terms.length)} terms`;
  const rows = [
    ['Compiled tables', `${formatNumber(tableBytes(large) / 1e6)} MB`],
    ['Compile and open', formatSpread(spreadOf(starts.compile), ' ms')],
    ['Load a stored image and open', formatSpread(spreadOf(starts.load), ' ms')],
    ['Loading against compiling', formatSpread(ratioOf(starts.compile, starts.load), 'x')],
    ['Amend and open', formatSpread(spreadOf(amends.large), ' ms')],
    [`Time to amend, against ${usual}`, formatSpread(ratioOf(amends.large, amends.small), 'x')],
  ];
  const counters = { small: counterOf(small), large: counterOf(large) };
  for (const { name, messages } of corpora) {
    const rates = await race(counters, messages, quick ? { rounds: 1, roundMs: 2 } : { rounds: 11, roundMs: 100 });
    rows.push([`Speed on ${name}, against ${usual}`, formatSpread(ratioOf(rates.large, rates.small), 'x')]);
  }
  printTable(`${formatNumber(many.length)} terms, evasions on`, [['Measure', 'Figure'], ...rows]);
}
