import { defineCheck, FIRED } from '../check.ts';
import { flag, integer } from '../fields.ts';

const MIN_SHOUT_LENGTH = 16;
const SHOUT_CAPITALS_PERCENT = 80;

const MAX_COUNT = 100_000;

/** Stops walls of combining marks, symbols or blank lines, and shouting if the policy asks for that. */
export const noise = defineCheck({
  fields: {
    marks: integer(0, MAX_COUNT, 'The most combining marks that are stacked more than two high'),
    symbols: integer(0, MAX_COUNT, 'The most signs, emoji and repeats of one letter, in a text that is mostly those'),
    blankLines: integer(0, MAX_COUNT, 'The most lines with at most one character'),
    shouting: flag('Whether a sentence in capitals is noise too'),
  },
  defaults: { marks: 12, symbols: 90, blankLines: 12, shouting: false, action: 'block', review: false, severity: 1 },

  open: () => (_message, traits, _sender, settings) => {
    const isNoise =
      traits.stackedMarks > settings.marks ||
      traits.blankLines > settings.blankLines ||
      (traits.symbols > settings.symbols && traits.symbols > 2 * traits.length) ||
      (settings.shouting && traits.length >= MIN_SHOUT_LENGTH && traits.capitalsPercent >= SHOUT_CAPITALS_PERCENT);
    return isNoise ? FIRED : undefined;
  },
});
