/**
 * Version 0.1.0 reads the same Redis, and its matching threads would stop at a kind of rule that they do not know. So
 * a model is stored with a `regex` that matches nothing. That version runs the expression, and ignores the model.
 */
import { modelNameOfKey, type Rule, ruleKey } from '../../filter/schema.ts';

const standInFor = (name: string) => `[^\\s\\S]${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}`;

export function toStored(rule: Rule): Rule {
  return typeof rule === 'string' || !('model' in rule) ? rule : { ...rule, regex: standInFor(rule.model.name) };
}

export function fromStored(stored: Rule): Rule {
  if (typeof stored === 'string' || !('model' in stored && 'regex' in stored)) return stored;
  const { regex, ...rule } = stored;
  return rule;
}

/** Returns the key that version 0.1.0 gives to a stored rule. Both versions must sort rules in the same order. */
export function storedKey(key: string): string {
  const name = modelNameOfKey(key);
  return name === undefined ? key : ruleKey({ regex: standInFor(name) });
}
