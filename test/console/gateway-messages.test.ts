import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { inChinese } from '../../gateway/console/language/gateway-messages.ts';
import { parsePolicy } from '../../shared/conduct/policy.ts';
import { packageFile } from '../../shared/package-file.ts';

const ROOT = dirname(packageFile('package.json'));
/** The routes that the console calls throw their errors from these folders. */
const FOLDERS = [
  'gateway/access',
  'gateway/dictionaries',
  'gateway/http',
  'gateway/policy',
  'gateway/review',
  'shared/dictionary/store',
];
/** These files run at start-up or in the background, or serve only chat servers and commands. */
const NEVER_SHOWN =
  /secrets|tokens|access\/routes|listen|tls|certificate|journal|webhook|alerts|sources\/|learn|recover|appeal/;

const LITERAL = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`(?:\$\{(?:`[^`]*`|[^}`])*\}|[^`])*`/.source;
// A refused token is left out, because the console then shows its sign-in page with words of its own.
const THROWN = new RegExp(
  String.raw`(?:HushgateError\(\s*'(?!unauthorized)\w+',|\b(?:refusal|conflict)\()\s*((?:(?:${LITERAL})\s*\+?\s*)+)`,
  'g',
);

/** Lists the messages that a source file spells out, with the number 7 in place of each value. */
const messagesIn = (source) =>
  [...source.matchAll(THROWN)].map(([, literals]) =>
    literals
      .match(new RegExp(LITERAL, 'g'))
      .map((literal) => literal.slice(1, -1).replace(/\$\{(?:`[^`]*`|[^}`])*\}/g, '7'))
      .join('')
      // The second value of this message is a path, which is how its translation is recognized.
      .replace('there is no 7 7', 'there is no GET /7'),
  );

test('every error that the console can meet has its Chinese in gateway/console/language/zh', () => {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const messages = files
    .filter((file) => file.endsWith('.ts') && !NEVER_SHOWN.test(file))
    .flatMap((file) => messagesIn(readFileSync(join(ROOT, file), 'utf8')));
  expect(messages.length).toBeGreaterThan(80);
  const clauses = messages.flatMap((message) => (inChinese(message) ? [] : message.split(/[;:] /)));
  expect([...new Set(clauses)].filter((clause) => /[a-z]/.test(clause) && !inChinese(clause))).toEqual([]);
});

test.each([
  [
    'this is outside your rooms; this token is limited to ["trade-*","a: b"]',
    '这不在你负责的房间内；此令牌仅限 ["trade-*","a: b"]',
  ],
  ['"a; b" is under no ban', '"a; b" 没有受到封禁'],
  ['line 3: the term is empty', '第 3 行：词条为空'],
  ['the file is a PDF: save the list as plain text', '该文件是 PDF：请将词表另存为纯文本'],
  ['ann has this incident', 'ann 正在处理此事件'],
  ['"ttl": must be a time from "1m" to "3650d"', '"ttl"：必须是 "1m" 到 "3650d" 之间的时长'],
  ['this case has been decided already; and something new', undefined],
])('%s reads %s', (english, chinese) => expect(inChinese(english)).toBe(chinese));

test.each([
  { flood: { messages: 0 } },
  { flood: { windowMs: null } },
  { repeat: { similarity: 2 } },
  { links: { allow: ['HTTP://A'] } },
  { rooms: [{ match: '' }] },
  { exempt: Array(101).fill('a') },
  { strikes: { ladder: [{ points: 1, sanction: 'mute' }] } },
  { strikes: { ladder: Array(2).fill({ points: 1, sanction: 'warn' }) } },
])("the fault of the form's policy %j is told in Chinese", (policy) => {
  expect(() => parsePolicy(policy)).toThrow(
    expect.toSatisfy(({ message }) => /^policy\S*：\p{sc=Han}/u.test(inChinese(message))),
  );
});
