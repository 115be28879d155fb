import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { read, rulesOf } from './reading.ts';

const SIMPLIFIED = ['笨蛋', '去死吧', '加微信', '代开发票', 'darn'];
const TRADITIONAL = ['笨蛋', '去死吧', '白癡', '代開發票', '許功蓋', 'darn'];
const WESTERN = ['crétin', 'scheiße', 'cabrón', 'darn'];
const saved = (terms: string[], encoding: string, addBOM = false) =>
  iconv.encode(terms.join('\r\n'), encoding, { addBOM });

describe('the encoding is found', () => {
  test.each([
    ['utf-8', false, [...SIMPLIFIED, ...WESTERN.slice(0, 3), '🖕']],
    ['utf-8', false, WESTERN],
    ['utf-8', false, ['дурак', 'идиот']],
    ['utf-8', true, SIMPLIFIED],
    ['utf-16le', true, SIMPLIFIED],
    ['utf-16be', true, SIMPLIFIED],
    ['utf-16le', false, SIMPLIFIED],
    ['utf-16be', false, WESTERN],
    ['utf-32le', true, SIMPLIFIED],
    ['gbk', false, SIMPLIFIED],
    ['gbk', false, TRADITIONAL],
    ['gbk', false, ['簇级骨藏', 'crétin', 'général']],
    ['gb18030', false, [...SIMPLIFIED, '🖕']],
    ['big5', false, TRADITIONAL],
    ['windows-1252', false, WESTERN],
    ['windows-1252', false, ['don’t', 'darn']],
  ])('%s, mark %s: %j', async (encoding, mark, terms) => {
    expect(await rulesOf(saved(terms, encoding, mark))).toEqual(terms);
  });

  test('from one late line of a long file', async () => {
    const terms = [...Array.from({ length: 20_000 }, (_, at) => `term${at}`), '代开发票'];
    expect((await rulesOf(saved(terms, 'gbk'))).at(-1)).toBe('代开发票');
  });

  test('and a guess is told, with a sample', async () => {
    expect((await read(saved(SIMPLIFIED, 'gbk'))).warnings).toEqual([expect.stringMatching(/gb18030.*笨蛋/)]);
  });

  test("from a server's charset", async () => {
    const contentType = 'text/plain; charset=windows-1251';
    expect(await rulesOf(saved(['дурак'], 'windows-1251'), { contentType })).toEqual(['дурак']);
  });
});

describe('what is unclear is refused until --encoding settles it', () => {
  test.each([
    ['gbk', ['模式']],
    ['gbk', ['陳禕']],
    ['windows-1251', ['дурак', 'идиот', 'сволочь']],
    ['shift_jis', ['ばか', 'あほう', 'くたばれ']],
    ['euc-kr', ['바보', '멍청이', '꺼져라']],
    ['windows-1250', ['głupek', 'świnia', 'żenada']],
  ])('%s: %j', async (encoding, terms) => {
    await expect(read(saved(terms, encoding))).rejects.toThrow(/^line \d: .*--encoding/);
    expect(await rulesOf(saved(terms, encoding), { encoding })).toEqual(terms);
  });
});

describe('a garbled list is never taken in silence', () => {
  const joined = (...parts: Buffer[]) => Buffer.concat(parts.flatMap((part) => [part, Buffer.from('\n')]));
  const misread = (terms: string[], real: string, taken: string) => iconv.decode(saved(terms, real), taken);

  test.each([
    ['UTF-8 pasted into GBK', joined(saved(SIMPLIFIED, 'gbk'), saved(['混蛋'], 'utf-8')), /^line 6: .*mix/],
    ['GBK pasted into UTF-8', joined(saved(SIMPLIFIED, 'utf-8'), saved(['混蛋'], 'gbk')), /^line 6: /],
    ['Big5 pasted into GBK', joined(saved(SIMPLIFIED, 'gbk'), saved(['白癡', '混蛋'], 'big5')), /--encoding/],
    ['cut inside a character', saved(SIMPLIFIED.slice(0, 4), 'utf-8').subarray(0, -1), /^line 4: .*not valid utf-8/],
    ['UTF-8 once read as Western', misread(WESTERN, 'utf-8', 'windows-1252'), /^line 1: .*looks like "crétin"/],
    ['GBK once read as Western', misread(['发票'], 'gbk', 'latin1'), /^line 1: .*looks like "发票"/],
    ['UTF-8 once read as GBK', misread(['你好'], 'utf-8', 'gbk'), /^line 1: .*looks like "你好"/],
    ['GBK once read as UTF-8', misread(SIMPLIFIED, 'gbk', 'utf-8'), /^line 1: .*lost characters/],
    ['Chinese saved as Western', saved(SIMPLIFIED, 'windows-1252'), /^line 1: "\?\?" has lost characters/],
  ])('%s', async (_, file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });

  test('not even when a wrong --encoding is given', async () => {
    await expect(read(saved(SIMPLIFIED, 'gbk'), { encoding: 'utf-8' })).rejects.toThrow(/^line 1: .*not valid utf-8/);
    await expect(read(saved(['混蛋', '发票'], 'utf-8'), { encoding: 'big5' })).rejects.toThrow(/--encoding/);
    await expect(read(saved(['混蛋', '发票'], 'utf-8'), { encoding: 'gbk' })).rejects.toThrow(/is UTF-8/);
  });

  test('a mark overrules --encoding', async () => {
    expect(await rulesOf(saved(SIMPLIFIED, 'utf-8', true), { encoding: 'gbk' })).toEqual(SIMPLIFIED);
  });
});
