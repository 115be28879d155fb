// Reads the word filter of Discuz forums: `word={BANNED}`, `word={MOD}` or `word=replacement`, under `[category]` lines.
import { MAX_GAP, type RuleOutcome } from '../../../filter/schema.ts';
import { outcomeOfReplacement } from '../columns.ts';
import { ruleOfExpression } from '../expressions.ts';
import { tidy } from '../rule-list.ts';
import { type Format, linesOf, shareOf } from './format.ts';

/** `a{2}b` lets up to two characters stand between `a` and `b`. */
const GAP = /\{(\d+)\}/g;

export const discuz: Format = {
  recognizes: ({ sample }) =>
    shareOf(sample, /.=\s*(\{(BANNED|MOD|REPLACE)\}|\*\*+)$/i) > 0 && shareOf(sample, /.=/) >= 0.5,

  read({ text }, list) {
    let heading: RuleOutcome = {};
    for (const [content, line] of linesOf(text)) {
      const category = /^\[([^\]=]+)\]$/.exec(content)?.[1];
      if (category) {
        heading = { category };
        continue;
      }
      const mark = content[0] === '/' ? content.lastIndexOf('=') : content.indexOf('=');
      const [find, replacement] = mark < 0 ? [content, ''] : [content.slice(0, mark), content.slice(mark + 1)];
      const outcome = { ...heading, ...(!/^\s*\**$/.test(replacement) && outcomeOfReplacement(tidy(replacement))) };
      const gap = [...find.matchAll(GAP)].reduce((sum, [, size]) => sum + Number(size), 0);
      const rule = /^\/.+\/\w*$/.test(find.trim())
        ? ruleOfExpression(find.trim(), { keepsAnchors: true })
        : { term: tidy(find.replace(GAP, '')), ...(gap > 0 && { gap: Math.min(gap, MAX_GAP) }) };
      list.addConverted({ ...rule, ...outcome }, line);
    }
  },
};
