import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read, rowsXml, rulesOf, workbook, workbookFiles, zip } from './reading.ts';

const fixture = (name: string) => readFileSync(new URL(`../fixtures/word-lists/${name}`, import.meta.url));

test('a workbook with a title, Chinese headers, merged cells, rich text, a formula and other sheets', async () => {
  const { dictionary, warnings } = await read(fixture('kept-by-hand.xlsx'));
  expect(dictionary.rules).toEqual([
    { term: '笨蛋', category: '辱骂', severity: 1, action: 'mask' },
    { term: 'heck off', category: '辱骂', severity: 2, action: 'hold' },
    { term: '13800138000', category: '广告', severity: 3, action: 'block' },
    { term: '#tag & <co>', category: '广告' },
    'darn',
  ]);
  expect(warnings).toEqual([
    'sheet "词表", row 1: "违禁词表 2026" is skipped as a title',
    'sheet "Notes" is skipped: it has no header',
    'sheet "Old" is skipped: it is hidden',
    'the sheets "词表", "English" are read as one list',
  ]);
});

test('a term that the spreadsheet turned into a date is refused', async () => {
  await expect(read(fixture('date.xlsx'))).rejects.toThrow(/^sheet "Sheet", row 3: .*format the column as text/);
});

test('no header: one column is terms, and several are told by their values', async () => {
  expect(await rulesOf(workbook([['darn'], ['oh, heck'], [1488]]))).toEqual(['darn', 'oh, heck', '1488']);
  const rows = [
    ['darn', 'mild', 'flag'],
    ['heck', 3, 'block'],
  ];
  expect(await rulesOf(workbook(rows))).toEqual([
    { term: 'darn', severity: 1, action: 'flag' },
    { term: 'heck', severity: 3, action: 'block' },
  ]);
});

test('an empty workbook has no rules', async () => {
  expect(await rulesOf(workbook([]))).toEqual([]);
});

test.each([
  ['two sheets without a header', workbook([['darn']], [['heck']]), 'unclear which sheet and column'],
  ['half a download', fixture('kept-by-hand.xlsx').subarray(0, 3000), 'the workbook is damaged'],
  ['broken XML', zip(workbookFiles(rowsXml([['darn']]).slice(0, -3))), 'the workbook is damaged'],
  ['another kind of zip', zip({ 'words.txt': 'darn' }), 'no xlsx workbook'],
  ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'save it as xlsx or CSV'],
])('%s is refused', async (_, file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});

test('a sheet that is named as an allow list bans nothing', async () => {
  const files = workbookFiles(rowsXml([['term'], ['darn']]), rowsXml([['term'], ['pirate']]));
  files['xl/workbook.xml'] = files['xl/workbook.xml'].replace('Sheet2', 'Whitelist');
  expect(await read(zip(files))).toMatchObject({
    dictionary: { rules: ['darn'] },
    warnings: ['sheet "Whitelist" is skipped: it is named as an allow list'],
  });
});

test('a title is not taken for the header of the row numbers', async () => {
  const { dictionary } = await read(workbook([['敏感词'], [1, '傻瓜'], [2, '笨蛋']]));
  expect(dictionary.rules).toEqual(['傻瓜', '笨蛋']);
});

test('a file whose checksum is wrong is refused', async () => {
  const file = workbook([['darn']]);
  file[file.lastIndexOf('PK\x01\x02') + 16] ^= 1;
  await expect(read(file)).rejects.toThrow('the workbook is damaged');
});
