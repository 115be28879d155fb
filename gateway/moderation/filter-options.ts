import type { FilterOptions } from '../../shared/filter/filter.ts';
import type { Config } from '../../shared/settings/config.ts';

export function filterOptionsOf({
  maskStyle: style,
  maskChar: char,
  maskText: text,
  skipLinks,
}: Config): FilterOptions {
  return { mask: style === 'fixed' ? { style, text } : { style, char }, skipLinks };
}
