import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseColumns } from '../../gateway/message-files/fields.ts';
import { readMessages } from '../../gateway/message-files/read.ts';
import { rowsXml, workbook, workbookFiles, zip } from './reading.ts';

const messagesOf = async (file, options = {}) => (await readMessages(Buffer.from(file), options)).messages;
const textsOf = async (file, options = {}) => (await messagesOf(file, options)).map(({ text }) => text);

describe('texts', () => {
  test.each([
    ['a.txt', 'oh, darn\r\n\r\n#1 "fan"'],
    ['a.txt', 'oh, darn\n{"text":"#1 \\"fan\\""}'],
    ['a.json', '[\n {"text": "oh, darn"},\n {"text": "#1 \\"fan\\""}\n]'],
    ['-', '["oh, darn", "#1 \\"fan\\""]'],
    ['a.json', '{"tags": [], "messages": [{"content": "oh, darn"}, {"message": {"body": "#1 \\"fan\\""}}]}'],
    ['a.csv', 'time,user,message\nsoon,ann,"oh, darn"\nlater,bo,"#1 ""fan"""'],
    ['-', 'Chat export\n\nid;text\n1;oh, darn\n2;#1 "fan"\nTotal;2'],
    ['a.csv', 'user, text\nann, "oh, darn"\nbo, #1 "fan"'],
    ['a.csv', 'text\n"oh, darn"\n#1 "fan"'],
    ['a.csv', '"oh, darn"\n#1 "fan"'],
    ['a.csv', 'user,text,room\nann,oh, darn,lobby\nuser,text,room\nbo,#1 "fan",lobby'],
    ['a.log', '[18:05:00] <ann> oh, darn\n[18:05:01] * bo has joined\n[18:05:02] bo: #1 "fan"'],
  ])('%s: %j', async (fileName, file) => {
    expect(await textsOf(file, { fileName })).toEqual(['oh, darn', '#1 "fan"']);
  });

  test.each(['hi, all\nno, you\nok, go\nwell, fine', '[ad] buy\n{hello', 'message\nme', 'gg\nsend a, message\nok'])(
    'plain chat stays whole: %j',
    async (file) => expect(await textsOf(file)).toEqual(file.split('\n')),
  );

  test('a quote in a TSV file swallows no rows', async () => {
    expect(await textsOf('ham\t"so\nspam\twin\nham\tnice"', { needs: ['label'] })).toEqual(['"so', 'win', 'nice"']);
  });
});

describe('labels', () => {
  test.each([
    '{"text":"a, b","bad":true}\r\n\r\n{"message":"c","label":0}',
    '[{"text":"a, b","label":"spam"},{"text":"c","label":"ham"}]',
    '[["a, b", 1], ["c", 0]]',
    'text,label\n"a, b",1\nc,0\n',
    'id,Label,Message\n1,yes,"a, b"\n2,no,c',
    '1,a, b\n0,c',
    'a, b,1\nc,0',
    'a, b\ttrue\nc\tfalse',
    'text;label\na, b;1,0\nc;0,0',
    'Labelled chat\n\nid,message,is_spam\n1,"a, b",1.0\n2,c,0.0',
    'v1,v2,,\nspam,"a, b",,\nham,c,,',
    iconv.encode('序号,聊天内容,是否违规\n1,"a, b",是\n2,c,否', 'gbk'),
    workbook([['样本'], ['内容', '标签'], ['a, b', 1], ['c', 0]], [['notes']]),
  ])('file %#', async (file) => {
    expect(await messagesOf(file, { needs: ['label'] })).toEqual([
      { text: 'a, b', label: true },
      { text: 'c', label: false },
    ]);
  });

  test.each([
    ['{"text":"a","bad":1}\n{"text":', 'line 2: this is not valid JSON'],
    ['[{"text":"a","bad":1},\n{"text":', 'line 2: this is not valid JSON'],
    ['{"text":"a"}', 'item 1: there is no label'],
    ['a,1\nb,maybe', 'line 2: "maybe" is no label'],
    ['text,label\na,0.7', 'line 2: "0.7" is no label'],
    ['just words', 'line 1: there is no label'],
    ['ann,hey,1\nbob,hi,0\ncy,yo,1', 'use --columns text='],
  ])('%j is refused', async (file, cause) => {
    await expect(messagesOf(file, { needs: ['label'] })).rejects.toThrow(cause);
  });
});

test('the same labelled messages with an id column and with semicolons, and a JSON list', async () => {
  const fixture = (name) => readFileSync(new URL(`../fixtures/message-files/${name}`, import.meta.url));
  const labelled = await messagesOf(fixture('pair-id-column.csv'), { needs: ['label'] });
  expect(labelled[1]).toEqual({ text: 'later buy gold more with', label: true });
  expect(await messagesOf(fixture('pair-semicolons.csv'), { needs: ['label'] })).toEqual(labelled);
  expect(await textsOf(fixture('preview-array.json'))).toEqual(['oh darn', 'hello', 'gg']);
});

describe('logs', () => {
  const needs = ['time', 'user', 'room'];
  const time = Date.UTC(2026, 0, 31, 18, 5);
  const timesOf = async (header, cells, options = {}) => {
    const file = [`${header}\ttext`, ...cells.map((cell) => `${cell}\thi`)].join('\n');
    return (await messagesOf(file, { needs: ['time'], ...options })).map((message) => message.time);
  };
  const dated = {
    ...workbookFiles(
      `${rowsXml([['time', 'user', 'room', 'text']])}${rowsXml([[46053 + 1085 / 1440, 7, 'lobby', 'hi']]).replace('<c>', '<c s="0">')}`,
    ),
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="22"/></cellXfs></styleSheet>',
  };
  const relations = 'xl/_rels/workbook.xml.rels';
  dated[relations] = dated[relations].replace('</', '<Relationship Id="s" Type="x/styles" Target="styles.xml"/></');

  test.each([
    `{"at":${time},"user":"7","room":"lobby","text":"hi"}`,
    '[{"timestamp":"2026-01-31T19:05:00+01:00","author":{"id":7},"channel_id":"lobby","content":"hi"}]',
    '日期,时间,用户名,房间,消息\n2026年1月31日,下午6:05,7,lobby,hi',
    zip(dated),
  ])('file %#', async (file) => {
    expect(await messagesOf(file, { needs })).toEqual([{ time, user: '7', room: 'lobby', text: 'hi' }]);
  });

  test('--columns takes headers and numbers', async () => {
    const expected = [{ time, user: '7', room: 'lobby', text: 'hi' }];
    const row = '2026-01-31 18:05,7,lobby,hi';
    const named = parseColumns('time=when, user=who,room=where,text=what');
    expect(await messagesOf(`when,who,where,what\n${row}`, { needs, columns: named })).toEqual(expected);
    expect(await messagesOf(row, { needs, columns: parseColumns('user=2,room=3,text=4') })).toEqual(expected);
    await expect(messagesOf('text,user\nhi,7', { columns: { room: 'hall' } })).rejects.toThrow('no such column');
    expect(() => parseColumns('body')).toThrow('text=body');
  });

  test.each([
    time / 1000,
    time * 1000,
    '1,769,882,700,000',
    '20260131180500',
    '46053.753472',
    '2026/1/31 18:05:00.000',
    '31.01.2026 18:05',
    '1/31/26 6:05 PM',
    'Jan 31, 2026 18:05',
    'Sat, 31 Jan 2026 19:05:00 +0100',
  ])('the time %s', async (cell) => expect(await timesOf('time', [cell])).toEqual([time]));

  test('times that count from the start of a log', async () => {
    expect(await timesOf('at', [0, 1500])).toEqual([0, 1500]);
    expect(await timesOf('time', [0, 1.5])).toEqual([0, 1500]);
    expect(await timesOf('time', [0, 1500], { timeFormat: 'ms' })).toEqual([0, 1500]);
    expect(await timesOf('time', ['23:59:59', '00:00:01'])).toEqual([86_399_000, 86_401_000]);
  });

  test('a time that is unclear or damaged is refused', async () => {
    await expect(timesOf('time', ['01/02/2026'])).rejects.toThrow(/^line 2: .*--time-format dmy or mdy/);
    expect(await timesOf('time', ['01/02/2026'], { timeFormat: 'dmy' })).toEqual([Date.UTC(2026, 1, 1)]);
    await expect(timesOf('time', ['2026-02-30'])).rejects.toThrow('is not a time');
    await expect(timesOf('time', ['1.76988E+12'])).rejects.toThrow('has rounded the time');
  });
});
