import { expect, test, vi } from 'vitest';
import { printTable, widthOf } from '../../gateway/cli/terminal.ts';

test.each([
  ['hello', 5],
  ['你好，世界！', 12],
  ['ｆｕｌｌ', 8],
  ['ｶﾀｶﾅ', 4],
  ['e\u0301', 1],
  ['🎲', 2],
  ['𝐚𝐛', 2],
])('%s takes %i columns', (text, columns) => expect(widthOf(text)).toBe(columns));

test('a table lines up Chinese punctuation with Latin text', () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  printTable(['TEXT', 'HITS'], [['你好，世界！', '0']]);
  const lines = log.mock.calls.flat();
  log.mockRestore();
  expect(lines).toEqual(['TEXT          HITS', '你好，世界！  0']);
});
