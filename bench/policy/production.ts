import { builtinDictionaries, builtinNames } from '../../shared/dictionary/builtin.ts';
import { learnModel } from '../../workers/learning/learn-model.ts';
import { type Setup, startHushgate, startUsualStack } from '../gateway/servers.ts';
import { compare } from '../gateway/throughput.ts';
import { POLICY_LOAD, withCommunity } from './throughput.ts';

const ORDINARY_EXAMPLES = 2000;

/** A model's cost does not depend on what it has learned, so these adverts are made up. */
function learnAdverts(chat: readonly string[]) {
  const offers = [
    'cheap gold and free skins',
    'boost your rank tonight',
    'win a prize now',
    '低价出售金币',
    '代练上分',
  ];
  const adverts = offers.flatMap((offer) =>
    chat.slice(0, 40).map((text) => ({ text: `${offer} ${text.slice(0, 12)}`, bad: true })),
  );
  const ordinary = chat.slice(-ORDINARY_EXAMPLES).map((text) => ({ text, bad: false }));
  return learnModel([...adverts, ...ordinary], { falseAlarms: 0.005 }).rule;
}

/** A gateway with every built-in list, a model and a policy, against the usual stack with its bare list. */
export async function production(setup: Setup): Promise<void> {
  const model = { name: 'learned', rules: [learnAdverts(setup.messages)] };
  const hushgate = await withCommunity(await startHushgate(setup, [...builtinDictionaries(builtinNames()), model]));
  const usual = await startUsualStack(setup);
  const shares = [hushgate, usual].map(({ answers }) => answers.filter(({ hit }) => hit).length / answers.length);
  console.log(`\nMessages with a hit: ${shares.map((share) => `${(100 * share).toFixed(1)}%`).join(' and ')}.`);
  await compare({ 'production set-up': hushgate, 'usual stack': usual }, POLICY_LOAD, setup);
  await Promise.all([hushgate.stop(), usual.stop()]);
}
