import { describe, expect, test } from 'vitest';
import { createFilter } from '../../shared/index.ts';
import { read, rulesOf } from './reading.ts';

const TERMS = ['darn', 'heck off', '笨蛋'];
const HOSTS = ['darn.example', 'heck.test'];
const base64 = (text: string) => Buffer.from(text).toString('base64');
const withField = (field: string, values: unknown[]) => TERMS.map((term, at) => ({ term, [field]: values[at] }));

describe('a format is recognized without a file name', () => {
  test.each([
    ['a hosts file', '# ours\n127.0.0.1 localhost\n::1 ip6-loopback\n0.0.0.0\tDarn.example heck.test #ads', HOSTS],
    ["an ad blocker's list", '[Adblock Plus 2.0]\n! Title: ours\n||darn.example^\n||heck.test^$all', HOSTS],
    ['dnsmasq', 'address=/darn.example/0.0.0.0\nserver=/heck.test/', HOSTS],
    ['YAML', 'enabled: true\ncommands:\n- /msg\nfilter:\n  words: # ours\n  - darn\n  - "heck off"\n  - 笨蛋', TERMS],
    ['YAML with a list on one line', '---\nworlds: [lobby]\nblacklist: [darn, heck off, 笨蛋]', TERMS],
    ['YAML with terms that look like other types', 'words:\n- no\n- 007\n- null', ['no', '007', 'null']],
    ['YAML with categories', 'words:\n  a:\n  - darn\n  - heck off\n  b: [笨蛋]', withField('category', 'aab')],
    [
      'JSON under any key',
      '{"version": 2, "meta": {"by": "kim"}, "data": {"items": ["darn", "heck off", "笨蛋"]}}',
      TERMS,
    ],
    [
      'JSON with a list for each language',
      '{"en": ["darn", "heck off"], "zh": ["笨蛋"]}',
      withField('category', ['en', 'en', 'zh']),
    ],
    [
      'JSON with groups',
      '[{"type": "a", "words": ["darn", "heck off"]}, {"type": "b", "words": ["笨蛋"]}]',
      withField('category', 'aab'),
    ],
    ['a JSON map', '{"darn": 1, "heck off": 2, "笨蛋": 3}', withField('severity', [1, 2, 3])],
    [
      'JSON lines',
      TERMS.map((text) => JSON.stringify({ text, lang: 'en' })).join('\n'),
      TERMS.map((term) => ({ term })),
    ],
    [
      'a MySQL dump',
      "/*!40101 SET NAMES utf8 */;\nCREATE TABLE `users` (`id` int, `name` text);\nINSERT INTO `users` VALUES (1,'ann');\n" +
        'CREATE TABLE `banned` (\n`id` int(11),\n`word` varchar(9),\n`level` int,\nPRIMARY KEY (`id`)\n);\n' +
        "INSERT INTO `banned` VALUES (1,'it\\'s; (bad)',0),(2,'o''clock',NULL);\nINSERT INTO `banned` VALUES (3,'笨蛋',5);",
      ["it's; (bad)", "o'clock", '笨蛋'],
    ],
    [
      'a PostgreSQL dump',
      'SET x = 0;\nCOPY public.words (id, word, level) FROM stdin;\n1\tdarn\t1\n2\theck off\t2\n3\t笨蛋\t3\n\\.\n',
      withField('severity', [1, 2, 3]),
    ],
    [
      "Discuz's table",
      "INSERT INTO pre_common_word (find, replacement) VALUES (N'笨蛋', '{MOD}');",
      [{ term: '笨蛋', action: 'hold' }],
    ],
    [
      'Discuz',
      '笨{2}蛋={BANNED}\n傻瓜=**\n[广告]\n代练={MOD}\n/\\d{9}/=号码',
      [
        { term: '笨蛋', gap: 2, action: 'block' },
        '傻瓜',
        { term: '代练', category: '广告', action: 'hold' },
        { regex: '(?i)\\d{9}', category: '广告', replacement: '号码' },
      ],
    ],
    ['levels after a space', 'darn 1\nheck off 2\n笨蛋 3', withField('severity', [1, 2, 3])],
    ['levels after =', 'darn=1\nheck off=2\n笨蛋=3', withField('severity', [1, 2, 3])],
    ['levels on a scale of their own', 'darn|0\nheck off|5\n笨蛋|10', withField('category', ['0', '5', '10'])],
    ['tags', 'darn 0\nheck off 1,4\n笨蛋 4', withField('category', '014')],
    ['named tags', 'darn spam\nheck off insult\n笨蛋 insult', withField('category', ['spam', 'insult', 'insult'])],
    ['a term column headed "text"', 'text,rating_avg\ndarn,1.5\nheck off,\n笨蛋,2', TERMS],
    ['a term column headed 内容', '序号,内容\n1,darn\n2,heck off\n3,笨蛋', TERMS],
    ['Base64', TERMS.map(base64).join('\n'), TERMS],
  ])('%s', async (_, file, rules) => {
    expect(await rulesOf(file)).toEqual(rules);
  });

  test.each([
    'area 51\ncatch 22\nrule 34',
    'a$$\nb!+ch\nf*ck\n(.)(.)\n[ad]\n\\/\\/hore\nd.a.r.n',
    'insert into her\ndrop table\ncreate table',
    'darn\nheck\ntwit\nnoob',
    '10.0.0.1\n10.0.0.2',
  ])('a plain list stays one: %j', async (file) => {
    expect(await read(file)).toMatchObject({ dictionary: { rules: file.split('\n') }, warnings: [] });
  });
});

test('expressions ignore case, and their anchors are word edges', async () => {
  const { dictionary, warnings } = await read('^d[a@]rn$\n^[a@]ss$\n/h[e3]ck(ing)?/gi\ntwit\n(?<!a)b[o0]zo');
  const filter = createFilter([dictionary]);
  expect(filter.check('oh DARN, darning H3CKING tw1t').text).toBe('oh ****, darning ******* ****');
  expect(['you @ss', 'class'].map((text) => filter.check(text).action)).toEqual(['mask', 'allow']);
  expect(warnings).toEqual([
    expect.stringContaining('--format regex'),
    expect.stringMatching(/^1 of 5 .*line 5: .*RE2/),
  ]);
});

test("Discord's AutoMod rules keep their wildcards, expressions, allow lists and actions", async () => {
  const rule = (trigger_metadata, type, enabled = true) => ({ trigger_metadata, actions: [{ type }], enabled });
  const rules = [
    rule({ keyword_filter: ['heck*'], regex_patterns: ['^b[o0]zo'], allow_list: ['heckle*'] }, 1),
    rule({ keyword_filter: ['darn'] }, 2),
    rule({ keyword_filter: ['twit'] }, 1, false),
  ];
  const { dictionary, warnings } = await read(JSON.stringify(rules));
  expect(dictionary).toEqual({
    name: 'chat',
    rules: [
      { term: 'heck*', action: 'block' },
      { regex: '(?i)^b[o0]zo', action: 'block' },
      { term: 'darn', action: 'flag' },
    ],
    allow: ['heckle*'],
  });
  expect(warnings).toEqual(['AutoMod rule 3 is skipped: it is not enabled']);
});

test('an entry with a match field, and a whitelist beside the words', async () => {
  const entry = { id: 'x', match: 'da*rn|dang', tags: ['mild'], severity: 4, exceptions: ['* it'] };
  expect((await read(JSON.stringify([entry]))).dictionary).toMatchObject({
    rules: ['darn', 'dang'].map((term) => ({ term, category: 'mild', severity: 3 })),
    allow: ['darn it', 'dang it'],
  });
  const { dictionary } = await read('whitelist:\n- darn it\nswear-words:\n- darn\nignored-players:\n- ann');
  expect(dictionary).toEqual({ name: 'chat', rules: ['darn'], allow: ['darn it'] });
});

describe('a refusal names the format, and the option that it suggests works', () => {
  test.each([
    ['module.exports = [\n"darn",\n]', /source code/],
    ["<?php\nreturn array('darn');", /source code/],
    ['[filter]\nwords = ["darn"]', /TOML/],
    ['words:\n- darn\n- *rat*', /not valid YAML/],
    ['笨蛋=好人\n傻瓜=朋友\n坏蛋=同学', /Discuz/],
  ])('%j', async (file, cause) => {
    const { message } = await read(file).catch((error) => error);
    expect(message).toMatch(cause);
    const suggested = [...message.matchAll(/--(format|separator) (\w+)/g)];
    expect(suggested).not.toEqual([]);
    for (const [, option, value] of suggested) expect(await rulesOf(file, { [option]: value })).not.toEqual([]);
  });

  test.each([
    ['{"errors": ["not signed in"]}', /JSON must hold a list of terms/],
    ['mode: 1\nfirst:\n- a\nsecond:\n- b', /which list of the YAML .*"first", "second"/],
    ['base_form,category_1,rating\ndarn,oath,1.5\n,oath,2', /no column is named for the terms/],
    ['CREATE TABLE words (\nword text\n);', /SQL dump inserts no rows/],
    ["INSERT INTO words (word) VALUES\n('darn'),\n('he", /^line 3: the SQL dump has a quote/],
  ])('%j', async (file, cause) => {
    await expect(read(file)).rejects.toThrow(cause);
  });
});

describe('odd lines are reported together', () => {
  const terms = Array.from({ length: 2000 }, (_, at) => `词${at}`);
  const odd = ['甲，乙', 'a\x16b', '丙|丁', 'x'.repeat(201), '??', 'c\x7f', '"戊', '己', '庚"'];

  test('a few in a large list do not stop it', async () => {
    const { dictionary, warnings } = await read([...terms, ...odd].join('\n'));
    expect(dictionary.rules).toEqual([...terms, '甲，乙', '丙|丁', '"戊', '己', '庚"']);
    expect(warnings).toEqual([
      expect.stringMatching(/^2 of 2005 entries are read as one term each; line 2001: .*\(likewise line 2003\)$/),
      expect.stringMatching(/^2 of 2007 entries are skipped; line 2002: .*control.*\(likewise line 2006\)$/),
      expect.stringMatching(/^2 of 2007 entries are skipped; line 2004: .*200 characters \(likewise line 2005\)$/),
      expect.stringMatching(/^1 of 2005 entries are read with their quote marks; line 2007: /),
    ]);
  });

  test('many of them refuse it', async () => {
    const file = terms.map((term, at) => (at % 10 === 9 ? `${term},x` : term)).join('\n');
    await expect(read(file)).rejects.toThrow(
      /^line 10: .*--separator comma.*\(likewise line 20, 30, .* and 175 more\)$/,
    );
  });
});
