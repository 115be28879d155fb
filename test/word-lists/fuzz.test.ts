import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { FORMAT_NAMES } from '../../shared/dictionary/api.ts';
import { HushgateError } from '../../shared/errors.ts';
import { parseDictionary } from '../../shared/filter/schema.ts';
import { read, rowsXml, workbook, workbookFiles, zip } from './reading.ts';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 600) };
const ROWS = [
  ['term', 'category', 'severity'],
  ['darn', 'insult', 1],
  ['笨蛋', '辱骂', 3],
];
const TABLE = ROWS.map((row) => row.join(',')).join('\r\n');
const SAMPLES = [
  ...['utf-8', 'utf-16le', 'utf-16', 'gbk', 'big5'].map((encoding) => iconv.encode(TABLE, encoding)),
  Buffer.from('["darn", {"term": "笨蛋", "severity": 3}, {"word": "heck", "level": "1"}]'),
  Buffer.from('{"defaults": {"within": 3}, "rules": [{"pair": [["a"], ["b"]]}, {"regex": "a+"}], "allow": ["c"]}'),
  workbook(ROWS),
  Buffer.from('filter:\n  words:\n  - darn\n  - "h[e3]ck+"\nwhitelist: [darn it]'),
  Buffer.from("CREATE TABLE t (\nid int, word text\n);\nINSERT INTO t VALUES (1,'darn'),(2,'笨蛋');"),
  Buffer.from('{"trigger_metadata": {"keyword_filter": ["darn*"], "allow_list": ["a"]}, "actions": [{"type": 1}]}'),
  Buffer.from('[广告]\n笨{2}蛋={BANNED}\n/a+/=**'),
];
const SYNTAX = [
  ...',;|，\t\n\n\r"#*\\ []{}:\0\ufeff\u200b13é',
  'darn',
  '笨蛋',
  'term',
  'level',
  'mask',
  'sep=',
  'null',
];

const options = fc.record(
  {
    fileName: fc.constantFrom('a.txt', 'a.csv', 'a.json'),
    encoding: fc.constantFrom('utf-8', 'gbk', 'utf-16le'),
    separator: fc.constantFrom('line', 'comma', 'space', '^]'),
    format: fc.constantFrom(...FORMAT_NAMES),
  },
  { requiredKeys: [] },
);
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 })), { minLength: 1, maxLength: 3 });

function damage(file: Buffer, changes) {
  return changes.reduce((bytes, [place, removed, added]) => {
    const at = place % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  }, file);
}

const field = fc.constantFrom('rules', 'allow', 'defaults', 'term', 'word', 'words', 'pair', 'level', '__proto__');
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, 1, 1.5, '', 'darn', '*'),
    fc.array(tie('json'), { maxLength: 3 }),
    fc.dictionary(field, tie('json'), { maxKeys: 3 }),
  ),
}));

test.each([
  ['random bytes', fc.uint8Array({ maxLength: 80, size: 'max' })],
  ['random syntax', fc.string({ unit: fc.constantFrom(...SYNTAX), maxLength: 30, size: 'max' })],
  ['random JSON', json.map((value) => JSON.stringify(value))],
  ['damaged files', fc.tuple(fc.constantFrom(...SAMPLES), edits).map(([file, changes]) => damage(file, changes))],
  [
    'damaged XML in a sound zip',
    fc.tuple(fc.nat(2), edits).map(([part, changes]) => {
      const files = workbookFiles(`${rowsXml(ROWS)}<mergeCell ref="B2:B3"/>`);
      const path = Object.keys(files)[part];
      return zip({ ...files, [path]: damage(Buffer.from(files[path]), changes) });
    }),
  ],
])('%s give a valid dictionary or a one-line refusal', async (_, files) => {
  const property = fc.asyncProperty(files, fc.oneof(fc.constant({}), options), async (file, chosen) => {
    const outcome = await read(file, chosen).catch((error) => error);
    if (!(outcome instanceof Error)) return void parseDictionary(outcome.dictionary);
    if (!(outcome instanceof HushgateError)) throw outcome;
    expect(outcome.message).toMatch(/^\P{Cc}{10,600}$/u);
  });
  await fc.assert(property, RUNS);
});
