// Reads Discord's AutoMod rules. Their keywords have the same wildcards as terms do.
import { type Fields, isFields } from '../../../fields.ts';
import type { RuleOutcome } from '../../../filter/schema.ts';
import { ruleOfExpression } from '../expressions.ts';
import { excerpt } from '../fault.ts';
import { type RuleList, tidy } from '../rule-list.ts';

/** The action of this type sends an alert. All others stop the message or its sender. */
const ALERT = 2;

const triggerOf = (rule: Fields) => rule.trigger_metadata ?? rule.triggerMetadata ?? (rule.keyword_filter && rule);

export const isAutoModRule = (value: unknown): value is Fields => isFields(value) && isFields(triggerOf(value));

function outcomeOf({ actions }: Fields): RuleOutcome {
  if (!Array.isArray(actions) || actions.length === 0) return {};
  return { action: actions.every((action) => Number(action?.type) === ALERT) ? 'flag' : 'block' };
}

export function readAutoModRules(rules: Fields[], list: RuleList): void {
  for (const [index, rule] of rules.entries()) {
    const title = `AutoMod rule ${typeof rule.name === 'string' ? excerpt(rule.name) : index + 1}`;
    const trigger = triggerOf(rule) as Fields;
    const each = (field: string, add: (entry: string, position: number) => void) => {
      const entries = trigger[field] ?? trigger[field.replace(/_(.)/, (_, letter) => letter.toUpperCase())];
      list.place = (position) => `${title}, item ${position + 1} of ${field}`;
      if (Array.isArray(entries)) for (const [position, entry] of entries.entries()) add(String(entry), position);
    };
    if (String(rule.enabled) === 'false' && rules.length > 1) {
      list.warnings.add('disabled', () => `${title} is skipped: it is not enabled`);
      continue;
    }
    const outcome = outcomeOf(rule);
    each('keyword_filter', (term, at) => list.addConverted({ term: tidy(term), ...outcome }, at));
    each('regex_patterns', (source, at) =>
      list.addConverted({ ...ruleOfExpression(source, { keepsAnchors: true }), ...outcome }, at),
    );
    each('allow_list', (phrase, at) => list.addAllowed(phrase, at));
    each('presets', () => list.warnings.add('presets', () => `${title} uses Discord's own lists, which no file holds`));
  }
}
