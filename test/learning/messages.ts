// These messages are made up, and model-labelled.
import { learnModel } from '../../workers/learning/learn-model.ts';

/** Joins one phrase from each list, in every possible way. */
const combine = (...lists: string[][]) =>
  lists.reduce((starts, list) => starts.flatMap((start) => list.map((phrase) => `${start} ${phrase}`)));

export const SPAM = combine(
  ['cheapest coins for sale', 'buy cheap coins today', 'huge coins discount', 'best coins shop'],
  ['instant delivery', 'safe and fast delivery', 'bonus on every order'],
  ['visit coinbarn', 'order at coinbarn'],
);
export const REWORDED = 'Discount!! CHEAP coins, order now for a bonus and fast delivery';

export const ORDINARY = combine(
  ['hello all', 'good game', 'sorry i was away', 'that was close', 'nice one', 'wait for me', 'oh no', '大家好'],
  ['who wants to', 'shall we', 'i would like to', 'tomorrow we can', 'do not'],
  ['raid the castle', 'go fishing', 'visit the north gate', 'take a break', 'try the new map', 'heal the tank'],
);

export const LABELLED = [
  ...SPAM.map((text) => ({ text, bad: true })),
  ...ORDINARY.map((text) => ({ text, bad: false })),
];

export const learnedRule = () => learnModel(LABELLED, { falseAlarms: 0.005 }).rule;
