import { describe, expect, test } from 'vitest';
import { read, rulesOf } from './reading.ts';

const TERMS = ['darn', 'heck off', '*rat*', '笨蛋'];
const RULES = [
  { term: 'darn', category: 'profanity', severity: 1, action: 'mask' },
  { term: 'heck off', category: 'insult', severity: 2, action: 'hold' },
  { term: '笨蛋', category: 'insult', severity: 3, action: 'block' },
];
const ROWS = 'darn,profanity,1,mask\nheck off,insult,2,hold\n笨蛋,insult,3,block\n';
const TABLE = `term,category,severity,action\n${ROWS}`;
const withIds = (ids) => ROWS.replace(/^(?=.)/gm, () => `${ids.shift()},`);

describe('a list gives the same terms', () => {
  test.each([
    ['a term a line', 'darn\nheck off\n*rat*\n笨蛋\n'],
    ['no last line end', 'darn\nheck off\n*rat*\n笨蛋'],
    ['Windows line ends', 'darn\r\nheck off\r\n*rat*\r\n笨蛋\r\n'],
    ['old Mac line ends', 'darn\rheck off\r*rat*\r笨蛋\r'],
    ['mixed line ends and a DOS end mark', 'darn\r\nheck off\n*rat*\r笨蛋\r\n\x1a'],
    ['commas', 'darn,heck off, *rat*, 笨蛋'],
    ['Chinese commas', 'darn，heck off，*rat*、笨蛋，'],
    ['semicolons', 'darn;heck off;*rat*；笨蛋;'],
    ['pipes', 'darn|heck off|*rat*|笨蛋'],
    ['tabs', 'darn\theck off\t*rat*\t笨蛋'],
    ['commas over several lines', 'darn,heck off,*rat*,\n笨蛋\n'],
    ['a comma after each line', 'darn,\nheck off,\n*rat*,\n笨蛋,\n'],
    ['quotes', '"darn"\n"heck off"\n"*rat*"\n"笨蛋"\n'],
    ['blank rows and comments', '# Our list, since May\n\ndarn # mild\n \nheck off\n  # more\n*rat*\n笨蛋\n\n'],
    ['stray spaces', ' darn\t\nheck\u00a0 off \n\u3000*rat*\n笨蛋\u200b\n'],
    ['duplicates', 'darn\nheck off\ndarn\n*rat*\n笨蛋\n笨蛋\n'],
    ['joined files, each with a mark', '\ufeffdarn\nheck off\n\ufeff*rat*\n笨蛋\n'],
    ['a code fence', '```text\ndarn\nheck off\n*rat*\n笨蛋\n```\n'],
    ['a header', '敏感词\ndarn\nheck off\n*rat*\n笨蛋\n'],
    ['a title above a header', '敏感词列表\n敏感词\ndarn\nheck off\n*rat*\n笨蛋\n'],
    ['a title that could be a header', 'Banned Terms\nTerm\ndarn\nheck off\n*rat*\n笨蛋\n'],
    ['a JSON array', '["darn", "heck off", "*rat*", "笨蛋"]'],
    ['JSON with comments and a last comma', '// ours\n["darn", " heck off", "", "*rat*", "笨蛋",]'],
    ['a JSON array in an object', '{"updated": "May", "words": ["darn", "heck off", "*rat*", "笨蛋"]}'],
  ])('%s', async (_, file) => {
    expect(await rulesOf(file)).toEqual(TERMS);
  });
});

describe('a table gives the same rules', () => {
  test.each([
    ['CSV', TABLE],
    ['TSV', TABLE.replaceAll(',', '\t')],
    ['semicolons', TABLE.replaceAll(',', ';')],
    ['pipes', TABLE.replaceAll(',', ' | ')],
    ['Markdown', TABLE.replace('\n', '\n---,---,---:,---\n').replace(/.+/g, ',$&,').replaceAll(',', '|')],
    ['Chinese commas', TABLE.replaceAll(',', '，')],
    ["Excel's sep= line", `sep=;\n${TABLE.replaceAll(',', ';')}`],
    ['no header', ROWS],
    ['no header, with tabs', ROWS.replaceAll(',', '\t')],
    ['capitals', ` TERM , Category ,SEVERITY,Action\n${ROWS.replace('mask', 'Mask.')}`],
    ['other English names', `Bad Word,Type,Level (1-3),Action\n${ROWS}`],
    ['Chinese', '敏感词,分类,级别,处理方式\ndarn,profanity,低,屏蔽\nheck off,insult,中,审核\n笨蛋,insult,高,拦截'],
    ['traditional Chinese', `關鍵字,類別,等級,動作\n${ROWS}`],
    ['a header as a comment', `# ${TABLE}`],
    ['a title', `Banned words, May\n\n${TABLE}`],
    ['a title padded by a spreadsheet', `违禁词表,,,\n,,,\n${TABLE},,,\n`],
    ['no header, under a title that could be one', `Banned words,,,\n${ROWS}`],
    ['no header, under a bare title', `Word List\n${ROWS}`],
    ['row numbers, under a title', `敏感词,,,,\n${withIds([1, 2, 3])}`],
    ['ids with gaps', withIds([101, 103, 112])],
    ['ids that could be severities', withIds([5, 2, 1])],
    ['a # in a cell', `note,${TABLE.replace(/\n(?=.)/g, '\nsee ticket # 12,')}`],
    ['a comment after a row', TABLE.replace('mask', 'mask # since May, at least')],
    ['quoted cells', TABLE.replace(/[^,\n]+/g, '"$&"')],
    ['formatted numbers', TABLE.replace(',1,', ',1.0,').replace(',2,', ',2E+00,').replace(',3,', ',３,')],
    ['two exports joined', TABLE + TABLE],
    [
      'other columns, in another order',
      'id,action,severity,note,term,category\n1,mask,1,,darn,profanity\n2,hold,2,"a, b",heck off,insult\n3,block,3,,笨蛋,insult',
    ],
    ['JSON rules', JSON.stringify(RULES)],
    [
      'JSON from a database',
      JSON.stringify(
        RULES.map(({ term, severity, ...rest }, id) => ({ id, word: term, level: `${severity}`, note: null, ...rest })),
      ),
    ],
  ])('%s', async (_, file) => {
    expect(await rulesOf(file)).toEqual(RULES);
    if (!file.startsWith('[')) expect(await rulesOf(file, { fileName: 'words.csv' })).toEqual(RULES);
  });
});

describe('terms that look like something else stay terms', () => {
  test.each([
    ['[ad]\ndarn', {}, ['[ad]', 'darn']],
    ['"#tag"\nc#\n"a, b"', {}, ['#tag', 'c#', 'a, b']],
    ['007\n1488\n1e5', {}, ['007', '1488', '1e5']],
    ['term,severity\n007,1', {}, [{ term: '007', severity: 1 }]],
    ['darn,heck,block,twit', {}, ['darn', 'heck', 'block', 'twit']],
    ['kill,high,69', {}, ['kill', 'high', '69']],
    ['bad,word,level,up,twit', {}, ['bad', 'word', 'level', 'up', 'twit']],
    ['- a\n- b\n- c', { separator: 'line' }, ['- a', '- b', '- c']],
    [
      'darn 1\nheck 3',
      { separator: 'space' },
      [
        { term: 'darn', severity: 1 },
        { term: 'heck', severity: 3 },
      ],
    ],
    ['word\ndarn', { fileName: 'list.txt' }, ['word', 'darn']],
    ['darn\noh, heck\ntwit', { separator: 'line' }, ['darn', 'oh, heck', 'twit']],
    ['darn,heck\ntwit,rat', { separator: 'comma' }, ['darn', 'heck', 'twit', 'rat']],
    ['darn heck\u3000笨蛋', { separator: 'space' }, ['darn', 'heck', '笨蛋']],
    ['敏感词列表\n敏感词\n傻瓜', { fileName: 'list.txt' }, ['傻瓜']],
    ['heck off\nword\ndarn', { fileName: 'list.txt' }, ['heck off', 'word', 'darn']],
    ['term,severity\nwe are # 1,2', {}, [{ term: 'we are # 1', severity: 2 }]],
    ['term,severity\n"oh, heck"', {}, ['oh, heck']],
    ['14,spam\n88,spam\n1488,spam', {}, ['14', '88', '1488'].map((term) => ({ term, category: 'spam' }))],
    ['<b>darn</b>\n<i>', { separator: 'line' }, ['<b>darn</b>', '<i>']],
    ['1.5kg\n2.5kg\n3.5kg\nat&t\n傻 逼', {}, ['1.5kg', '2.5kg', '3.5kg', 'at&t', '傻 逼']],
    ['darn/heck', { separator: '/' }, ['darn', 'heck']],
    ['darn,heck|twit', { separator: 'comma+pipe' }, ['darn', 'heck', 'twit']],
  ])('%j with %j', async (file, options, rules) => {
    expect(await rulesOf(file, options)).toEqual(rules);
  });
});

describe('a refusal names the line and the way out', () => {
  test.each([
    ['darn\noh, heck\ntwit', /^line 2: .*"," separates.*--separator comma.*--separator line/],
    ['darn,heck\ntwit,rat', /^line 1: every row has 2 cells.*--separator comma.*add a header/],
    ["'darn','heck','twit'", /^line 1: .*stand in quotes/],
    ['Ours\n1. darn\n2. heck\n3. twit', /^line 2: .*a bullet or a number/],
    ['darn,heck,sh|t,twit', /^line 1: .*--separator comma\+pipe/],
    ['term,severity\r\ndarn,1\r\n\r\nheck,9', /^line 4: the severity "9" is not 1, 2 or 3/],
    ['term,action\ndarn,ban', /^line 2: the action "ban" is not flag, mask, hold or block/],
    ['term,category\noh, heck,mild', /^line 2: .*double quotes/],
    ['term,note\ndarn,"two\nlines"\n*,x', /^line 4: the term has only wildcards/],
    ['term,severity\n"darn,1\nheck",2', /^line 2: .*close every quote/],
    ['category,severity\ninsult,1', /^line 1: no column is named for the terms/],
    ['term,word,severity\ndarn,heck,1', /^line 1: .*rename all but one/],
    ['term,severity\n#NAME?,1', /^line 2: .*spreadsheet/],
    ['darn\n1.38001E+10', /^line 2: .*format the column as text/],
    [`darn\n${'x'.repeat(201)}`, /^line 2: the term is over the limit of 200 characters/],
    ['darn\n\x1b[32mheck', /^line 2: .*control character/],
    ['[\n"darn"\n"heck"]', /^line 3: this is not valid JSON \(comma expected\)/],
    ['[\n"darn",\n{"term": "heck", "sevrity": 1}]', /^line 3, item 2: unknown field "sevrity"/],
    ['[{"word": "darn", "term": "heck"}]', /^line 1, item 1: unknown field "word"/],
    ['{"rules": [\n"darn",\n{"regex": "("}]}', /^line 3, item 2 of rules: regex/],
    ['{"error": "not signed in"}', /a dictionary with a "rules" list/],
    ['<!DOCTYPE html>\n<html>Sign in</html>', /web page/],
    ['<h1>Please log in</h1>\n<p>session expired</p>', /web page/],
    ['<br />\nWarning: no database', /web page/],
    ['1.傻瓜\n2.笨蛋\n3.加微信', /^line 1: .*a bullet or a number/],
    ['傻瓜 笨蛋 白痴\n加微信 代练 外挂', /^line 1: .*--separator space/],
    ['傻瓜/笨蛋/白痴', /^line 1: .*--separator \//],
    ['辱骂类：傻瓜，笨蛋，白痴\n广告类：加微信，代练，外挂，私服', /^line 1: "辱骂类：" looks like a label/],
    ['darn\n\\u50bb\\u74dc', /^line 2: .*holds an escape/],
    ['cr&eacute;tin', /^line 1: .*holds an escape/],
    ['&#31528;&#34507;', /^line 1: .*holds an escape/],
    ['term,category\n傻瓜,辱骂\n笨蛋，辱骂', /^line 3: it is unclear whether "，" separates cells/],
    ['term,category\nheck,mild\ndarn\tmild', /^line 3: it is unclear whether "\\t" separates cells/],
    ['"term,category"\n"darn,profanity"', /^line 1: .*a whole header in one cell/],
    ['东西,分类\n傻瓜,辱骂\n笨蛋,辱骂', /^line 1: no column is named for the terms/],
    ['Thing,Kind,Priority\ndarn,x,1\nheck,x,2\ntwit,x,2', /^line 1: .*if this row is a header/],
    ['%PDF-1.7', /a PDF/],
  ])('%j', async (file, message) => {
    await expect(read(file)).rejects.toMatchObject({ code: 'bad_request', message: expect.stringMatching(message) });
  });

  test('a CSV whose columns cannot be told', async () => {
    const file = 'thing,lang,source\ndarn,en,forum\nheck,de,chat';
    await expect(read(file, { fileName: 'a.csv' })).rejects.toThrow(/^line 1: every row has 3 cells.*add a header/);
  });

  test.each(['noob\r\ntwit\r\n', 'noob\ntwit\n', 'noob\r\ntwit'])('UTF-16 with the bytes %j added', async (added) => {
    const file = Buffer.concat([Buffer.from('\ufeffdarn\r\nheck\r\n', 'utf16le'), Buffer.from(added)]);
    await expect(read(file)).rejects.toThrow(/^line 3: the file mixes encodings/);
  });

  test('a wrong option', async () => {
    await expect(read('darn', { separator: 'coma' })).rejects.toThrow('--separator "coma" is unknown');
    await expect(read('darn', { encoding: 'gkb' })).rejects.toThrow('--encoding "gkb" is unknown');
  });
});

describe('what is left out or assumed is told', () => {
  test.each([
    ['darn\ndarn\ndarn', 'line 2: "darn" is a duplicate (and 1 more like it)'],
    ['#tag\ndarn', 'line 1: "#tag" is skipped as a comment'],
    [`Our list\n${TABLE}`, 'line 1: "Our list" is skipped as a title'],
    [ROWS, 'the columns are read as term, category, severity, action'],
    ['term,severity,owner\ndarn,1,kim', 'ignored columns: "owner"'],
    ['term,severity\n,1\ndarn,1', 'line 2: "1" is skipped: the row has no term'],
    ['a,b,c\nd,e,f', 'every cell is read as a term'],
    ['term,severity,\ndarn,1,rude', 'line 2: "rude" is ignored: its column has no header'],
    ['id,term\n1,we are # 1', 'line 2: "we are # 1" is cut at its #'],
    ['term;severity\n#1 fan;2\ndarn;1', 'line 2: "#1 fan;2" is skipped as a comment'],
    ['term,severity\n"heck,2', 'keeps its quote mark'],
    ['cr?tin', 'may have lost a letter'],
    ['// ours\ndarn', 'a comment begins with #'],
    ['darn heck twit', 'use --separator space'],
  ])('%j', async (file, warning) => {
    expect((await read(file)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test('a clean file has nothing to tell', async () => {
    expect((await read(TABLE)).warnings).toEqual([]);
  });
});

test('a long list on one line', async () => {
  const terms = Array.from({ length: 30_000 }, (_, at) => `term${at}`);
  expect(await rulesOf([...terms, ...terms].join('|'))).toEqual(terms);
});

test('of two rules for one term, the stricter stays', async () => {
  const rules = await rulesOf('term,action\ndarn,flag\ndarn,block\ndarn,mask');
  expect(rules).toEqual([{ term: 'darn', action: 'block' }]);
});

test.each(['', '\ufeff', ' \r\n', '# nothing yet\n', '[]', 'term,category\n', ',spam,1\n,spam,2\n,spam,3\n'])(
  '%j has no rules',
  async (file) => {
    expect(await rulesOf(file)).toEqual([]);
  },
);

test('a JSON dictionary keeps its settings and takes the given name', async () => {
  const dictionary = { name: 'other', defaults: { action: 'hold' }, rules: ['darn'], allow: ['darn it'] };
  expect(await read(JSON.stringify(dictionary))).toEqual({
    dictionary: { ...dictionary, name: 'chat' },
    warnings: [],
    isWhole: true,
  });
});
