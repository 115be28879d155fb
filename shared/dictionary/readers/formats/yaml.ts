import { isFields } from '../../../fields.ts';
import { parseDictionary } from '../../../filter/schema.ts';
import { lineAt, refuse } from '../fault.ts';
import type { RuleList } from '../rule-list.ts';
import type { Format, TextFile } from './format.ts';
import { readValue } from './value.ts';

/** The parser takes a hundred times a file's size in memory. */
const MAX_LENGTH = 8 * 1024 * 1024;
const KEY = /^["']?[\p{L}_][\p{L}\p{N}_ .-]*["']?:(\s|$)/u;
/** Matches a key that is followed by a list, in either of YAML's two styles. */
const LIST = /:( +#.*)?\n- |: \[/;

async function read({ text, name }: TextFile, list: RuleList): Promise<void> {
  if (text.length > MAX_LENGTH) refuse('a YAML file is limited to 8 MiB: save the list as plain text or JSON');
  const { parse, YAMLError } = await import('yaml');
  const parseAs = (schema: 'core' | 'failsafe'): unknown => {
    try {
      return parse(text, { schema, uniqueKeys: false, prettyErrors: false, logLevel: 'error' });
    } catch (error) {
      const advice =
        'put a term in quotes if it begins with a sign such as *; if it is a plain list, use --separator line';
      const where = error instanceof YAMLError ? lineAt(text, error.pos[0]) : undefined;
      refuse(`this is not valid YAML (${(error as Error).message.slice(0, 200)}); ${advice}`, where);
    }
  };

  // This schema reads every value as a string, so that terms such as `no` and `007` stay as they are written.
  const value = parseAs('failsafe');
  if (
    isFields(value) &&
    'rules' in value &&
    ['defaults', 'allowScope', 'rooms', 'exempt'].some((key) => key in value)
  ) {
    list.whole = parseDictionary({ ...(parseAs('core') as object), name });
  } else if (value !== null) readValue(value, 'YAML', list);
}

export const yaml: Format = {
  recognizes: ({ kind, sample }) =>
    kind === 'yaml' || ((sample[0] === '---' || KEY.test(sample[0] ?? '')) && LIST.test(sample.join('\n'))),
  read,
};
