import { type BenchOptions, formatSpread, interleave, perSecond, printTable, spreadOf } from '../measure.ts';
import { loadWorkload } from '../workload.ts';
import { METHODS } from './methods.ts';

export async function run(options: BenchOptions): Promise<void> {
  const { terms, corpora } = loadWorkload(options);
  const built = METHODS.filter(({ name }) => !/obscenity|includes/.test(name)).map(
    ({ name, build }) => [name, build(terms)] as const,
  );
  for (const { name, messages } of corpora) {
    const contenders = built.map(([method, count]) => {
      const pass = () => {
        for (const text of messages) count(text);
        return messages.length;
      };
      return [method, () => perSecond(pass, options.quick ? 5 : 60)] as const;
    });
    const rates = await interleave(Object.fromEntries(contenders), { rounds: 5 });
    printTable(name, [
      ['Method', 'Messages a second'],
      ...Object.entries(rates).map(([method, figures]) => [method, formatSpread(spreadOf(figures))]),
    ]);
  }
}
