/**
 * The dictionary routes and the status route: what they take and what they answer. All are for `ops`.
 *
 * | Route                                 | Query            | Body                       | Answer             |
 * | ------------------------------------- | ---------------- | -------------------------- | ------------------ |
 * | GET    /v1/dictionaries               |                  |                            | DictionaryList     |
 * | GET    /v1/dictionaries/NAME          | format, revision |                            | the file, and ETag |
 * | PUT    /v1/dictionaries/NAME          | PushQuery        | a dictionary, or a file    | Written            |
 * | PATCH  /v1/dictionaries/NAME          | WaitQuery        | Patch                      | Written            |
 * | DELETE /v1/dictionaries/NAME          | WaitQuery        |                            | Written            |
 * | GET    /v1/dictionaries/NAME/rules    | PageQuery        |                            | RulePage           |
 * | GET    /v1/dictionaries/NAME/history  |                  |                            | History            |
 * | POST   /v1/dictionaries/NAME/rollback | WaitQuery        | { revision }               | Written            |
 * | POST   /v1/dictionaries/NAME/preview  | PreviewQuery     | see `previewRequestSchema` | Preview            |
 * | POST   /v1/dictionaries/NAME/use      | WaitQuery        |                            | Written            |
 * | POST   /v1/dictionaries/NAME/upgrade  | WaitQuery        |                            | Written            |
 * | GET    /v1/builtins                   |                  |                            | BuiltinList        |
 * | POST   /v1/recovery                   | WaitQuery        | { from }                   | Recovered          |
 * | GET    /v1/status                     |                  |                            | Status             |
 *
 * A write takes `If-Match: "REVISION"`, and is refused with 412 if the dictionary has changed since that revision.
 */
import { z } from 'zod';
import { RULE_ACTIONS } from '../filter/result.ts';
import type { Dictionary, Rule } from '../filter/schema.ts';
import { duration } from '../settings/setting.ts';

export const MAX_PATCH_ENTRIES = 20_000;
export const MAX_PREVIEW_MESSAGES = 1_000_000;

/** The formats of a word list that is text. A workbook is always recognized. */
export const FORMAT_NAMES = ['text', 'json', 'yaml', 'sql', 'hosts', 'discuz', 'regex', 'tagged', 'base64'] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

export const dictionaryPath = (name: string): string => `/v1/dictionaries/${encodeURIComponent(name)}`;

export const dictionaryNameSchema = z
  .string()
  .regex(
    /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.-]{0,99}$/u,
    'a dictionary is named with 1 to 100 letters, digits and "_", and after the first also "." and "-"',
  );

const count = z.int().min(0);
const revision = z.int().min(1);
const time = z.number().describe('Milliseconds since 1970');
const yesOrNo = z.stringbool().optional();
// A rule's fields are checked by `faultOfRule`, whose messages are clearer than those of a zod union.
const rule = z
  .union([z.string(), z.record(z.string(), z.unknown())], 'a rule is a string or an object')
  .describe('A term, or a rule with its fields') as z.ZodType<Rule, Rule>;

export const waitQuerySchema = z.strictObject({
  wait: yesOrNo.describe('Answer once every live gateway runs the change'),
  timeout: z
    .string()
    .refine((text) => duration.read(text) !== undefined, `must be ${duration.expected}`)
    .optional()
    .describe('Longest to wait, such as 30s'),
});

const fileOptions = {
  fileName: z.string().max(1000).optional().describe("The file's name, whose ending hints at its format"),
  encoding: z.string().max(100).optional().describe('Such as gbk; by default, detected'),
  separator: z.string().max(100).optional().describe('Such as comma; by default, detected'),
  format: z.enum(FORMAT_NAMES).optional().describe('By default, detected'),
  keepSettings: yesOrNo.describe('Keep the allow phrases and settings that the file does not give'),
};

export const pushQuerySchema = waitQuerySchema.extend({
  ...fileOptions,
  force: yesOrNo.describe('Let a file with no rules empty the dictionary'),
  ifHarmless: yesOrNo.describe('Refuse a list that hits ordinary chat with 412, instead of warning of it'),
});

export const previewQuerySchema = z.strictObject({
  ...fileOptions,
  limit: z.coerce.number().int().min(0).max(1000).default(20).describe('Most examples of each kind'),
});

export const exportQuerySchema = z.strictObject({
  format: z.enum(['json', 'txt', 'csv']).default('json'),
  revision: z.coerce.number().int().min(1).optional().describe('As it was at this revision'),
});

/** The response header that says what an export's format leaves out. */
export const WARNING_HEADER = 'hushgate-warning';

export const pageQuerySchema = z.strictObject({
  list: z.enum(['rules', 'allow']).default('rules'),
  prefix: z.string().max(400).default('').describe('Only terms that begin so, whatever their case or wildcards'),
  after: z.string().max(4000).optional().describe('The `next` of the page before'),
  limit: z.coerce.number().int().min(1).max(10_000).default(100),
});

export const patchSchema = z.strictObject({
  add: z.array(rule).optional().describe('Each replaces any rule for the same term, pair, regex or detector'),
  remove: z.array(rule).optional().describe('Terms as written, wildcards included, or whole rules'),
  allow: z.array(z.string()).optional(),
  disallow: z.array(z.string()).optional(),
});

export const rollbackSchema = z.strictObject({ revision: revision.describe('Go back to how it was at this one') });

export const recoverySchema = z.strictObject({
  from: z.enum(['gateway', 'redis']).describe("Whose dictionaries count: this gateway's, or the older ones in Redis"),
});

export const dictionarySummarySchema = z.object({
  name: z.string(),
  description: z.string().optional(),
  revision: revision.describe('Of its last change'),
  rules: count,
  allow: count,
  by: z.string(),
  at: time,
});

export const dictionaryListSchema = z.object({ revision: count, dictionaries: z.array(dictionarySummarySchema) });

export const rulePageSchema = dictionarySummarySchema.extend({
  settings: z.record(z.string(), z.unknown()).describe('Its other fields') as z.ZodType<Settings, Settings>,
  items: z.array(rule).describe('In the order of their terms'),
  next: z.string().optional().describe('Absent on the last page'),
});

const tallySchema = z.object({ count, sample: z.array(z.string()).describe('The first few') });

export const differenceSchema = z.object({
  added: tallySchema,
  removed: tallySchema,
  changed: tallySchema.describe('Rules for the same term that now do something else'),
  allowed: tallySchema,
  disallowed: tallySchema,
  settings: z.array(z.string()).describe('The other fields that changed'),
});

export const changeSchema = differenceSchema.extend({
  revision,
  kind: z.enum(['builtin', 'push', 'edit', 'rollback', 'delete', 'recovery']),
  by: z.string(),
  at: time,
  rules: count.describe('How many it had afterwards'),
  to: revision.optional().describe('The revision that a rollback went back to'),
});

export const historySchema = z.object({ name: z.string(), history: z.array(changeSchema).describe('Newest first') });

export const gatewayStatusSchema = z.object({
  id: z.string(),
  url: z.string(),
  host: z.string(),
  version: z.string(),
  revision: revision.nullable().describe('Null until it has dictionaries'),
  state: z.enum(['current', 'behind', 'ahead']).describe('`ahead`: Redis has lost changes that this gateway runs'),
  error: z.string().optional().describe('Why it cannot load or cache the dictionaries'),
  warnings: z.array(z.string()).optional().describe('The work in the background that keeps failing'),
  connections: count,
  journalBytes: count,
  tableBytes: count,
  readyMs: count.describe('How long it took to compile, amend or load those tables, and swap them in'),
  startedAt: time,
  seenAt: time,
});

/** An answer has these fields if the request had `?wait=true`. */
const rollout = {
  live: z.boolean().optional().describe('Whether every live gateway runs the revision'),
  gateways: count.optional().describe('How many do'),
  lagging: z.array(gatewayStatusSchema).optional().describe('Live gateways that did not when the time was up'),
  silent: z.array(gatewayStatusSchema).optional().describe('Gateways that stopped reporting before they did'),
};

const termCountSchema = z.object({ term: z.string(), count: count.describe('How many messages it hits') });

const harmSchema = z
  .object({
    samples: z
      .array(z.object({ sample: z.string().describe('A language, or `traffic`'), messages: count, hit: count }))
      .describe('The samples of which it hits too much, the worst first'),
    terms: z.array(termCountSchema).describe('The worst terms'),
    remove: z.array(rule).describe('Their rules, as an edit would remove them'),
  })
  .optional()
  .describe('Present if the list hits much of ordinary chat');

export const builtinListSchema = z.object({
  builtins: z.array(
    z.object({
      name: z.string(),
      description: z.string(),
      state: z
        .enum(['unused', 'current', 'upgradable', 'replaced'])
        .describe("`replaced`: a dictionary of the operator's own has its name"),
    }),
  ),
});

export const writtenSchema = z.object({
  name: z.string(),
  revision,
  rules: count,
  warnings: z.array(z.string()),
  harm: harmSchema,
  difference: differenceSchema,
  ...rollout,
});

export const recoveredSchema = z.object({ revision, ...rollout });

export const statusSchema = z.object({
  revision: count.nullable().describe('The one in Redis; null while Redis is out of reach'),
  gateways: z.array(gatewayStatusSchema).describe('While Redis is out of reach, only the one that answers'),
  queue: z.object({ waiting: count, oldestAgeMs: z.number() }).nullable(),
  upgradable: z.array(z.string()).optional().describe('The built-in dictionaries that this release can upgrade'),
  warnings: z.array(z.string()),
});

export const previewMessageSchema = z.object({
  text: z.string(),
  room: z.string().optional(),
  roles: z.array(z.string()).readonly().optional(),
});

/**
 * The body of a preview. It gives the change as a `file`, as a dictionary's own fields (`rules` and so on), as a
 * patch, or as `builtin`.
 */
export const previewRequestSchema = patchSchema
  .extend({
    file: z.base64().optional().describe("A word-list file's bytes"),
    rules: z.array(z.unknown()).optional(),
    builtin: z.literal(true).optional().describe('Adding or upgrading the built-in dictionary of this name'),
    messages: z
      .array(z.union([z.string(), previewMessageSchema], 'a message is a string, or an object with a "text"'))
      .max(MAX_PREVIEW_MESSAGES)
      .optional()
      .describe("By default, this gateway's recent traffic"),
  })
  .loose();

const outcomeSchema = z.object({
  action: z.enum(['allow', ...RULE_ACTIONS]),
  text: z.string(),
  terms: z.array(z.string()),
});
const effectSchema = z.object({
  count,
  examples: z.array(
    z.object({ text: z.string(), room: z.string().optional(), before: outcomeSchema, after: outcomeSchema }),
  ),
});

export const previewSchema = z.object({
  name: z.string(),
  revision: count.describe('What the change was compared with; good for If-Match'),
  rules: count,
  warnings: z.array(z.string()),
  harm: harmSchema,
  difference: differenceSchema,
  source: z.enum(['request', 'traffic']),
  messages: count.describe('How many were checked'),
  newlyHit: effectSchema.describe('Clean now, and hit afterwards'),
  released: effectSchema.describe('Hit now, and clean afterwards'),
  altered: effectSchema.describe('Hit either way, with another action or mask'),
  terms: z.array(termCountSchema).optional().describe('The terms that newly hit the most messages'),
  ordinaryWords: z
    .array(z.object({ term: z.string(), count, words: z.array(z.string()).describe('Commonest first') }))
    .describe('Ordinary words that would newly be caught, by the term that catches them'),
  suggestedAllow: z.array(z.string()).describe('Allow phrases for those of the words that are common'),
});

export type Settings = Omit<Dictionary, 'name' | 'rules' | 'allow'>;
export type WaitQuery = z.infer<typeof waitQuerySchema>;
export type PushQuery = z.infer<typeof pushQuerySchema>;
export type PreviewQuery = z.infer<typeof previewQuerySchema>;
export type PageQuery = z.infer<typeof pageQuerySchema>;
export type Patch = z.infer<typeof patchSchema>;
export type DictionarySummary = z.infer<typeof dictionarySummarySchema>;
export type DictionaryList = z.infer<typeof dictionaryListSchema>;
export type RulePage = z.infer<typeof rulePageSchema>;
export type Tally = z.infer<typeof tallySchema>;
export type Difference = z.infer<typeof differenceSchema>;
export type Change = z.infer<typeof changeSchema>;
export type History = z.infer<typeof historySchema>;
export type GatewayStatus = z.infer<typeof gatewayStatusSchema>;
export type Harm = NonNullable<z.infer<typeof harmSchema>>;
export type TermCount = z.infer<typeof termCountSchema>;
export type BuiltinList = z.infer<typeof builtinListSchema>;
export type Builtin = BuiltinList['builtins'][number];
export type Written = z.infer<typeof writtenSchema>;
export type Recovered = z.infer<typeof recoveredSchema>;
export type Rollout = Omit<Recovered, 'revision'>;
export type Status = z.infer<typeof statusSchema>;
export type PreviewMessage = z.infer<typeof previewMessageSchema>;
export type Preview = z.infer<typeof previewSchema>;
