import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { derivePlayerSecret } from '../../gateway/access/tokens.ts';
import { SECRET, startGateway, tokenFor } from '../harness/gateway.ts';
import { startRedis } from '../harness/redis.ts';
import { PAGES } from './pages.ts';
import { runSnippet, snippetsOf } from './snippets.ts';

const snippets = [...PAGES].flatMap(([page, text]) => snippetsOf(text).map((snippet) => ({ page, ...snippet })));

describe('against a gateway with the built-in dictionaries', () => {
  let redis;
  let gateway;
  beforeAll(async () => {
    redis = await startRedis();
    gateway = await startGateway({ redisUrl: redis.url, builtin: 'en,zh' });
  });
  afterAll(async () => {
    await gateway?.kill();
    await redis?.kill();
  });

  test.each(snippets.map(({ page, line, code }) => [`${page}:${line}`, code]))('%s', async (_place, code) => {
    await runSnippet(code.replaceAll(/\b7450\b/g, gateway.port).replaceAll(/\b6379\b/g, redis.port), {
      env: {
        HUSHGATE_URL: gateway.url,
        HUSHGATE_REDIS_URL: redis.url,
        HUSHGATE_TOKEN: await tokenFor('server'),
        HUSHGATE_PLAYER_SECRET: derivePlayerSecret(SECRET),
      },
    });
  });
});

describe('the runner', () => {
  test('finds blocks, and heeds the comments above them', () => {
    const block = (code: string, language = 'js') => `\`\`\`${language}\n${code}\n\`\`\`\n`;
    const page = [
      `<!-- before: a -->\n<!-- after: z -->\n${block('b')}`,
      block('no', 'json'),
      `<!-- skip: it needs a browser -->\n${block('no')}`,
      `<!-- continues -->\n\n${block('c')}`,
      block('d'),
    ].join('Prose.\n');
    const found = snippetsOf(page).map(({ line, code }) => `${line} ${code.replace(/\s/g, '')}`);
    expect(found).toEqual(['3 abz', '18 abc', '22 d']);
    expect(snippets.map(({ page }) => page)).toContain('docs/client.md');
  });

  test.each([
    ['throws', 'throw new Error("oops");', /oops/],
    ['prints something else', 'console.log(1 + 1); // 3', /never printed "3"/],
    ['never gets to its end', 'await new Promise(() => setInterval(() => {}, 1000));', /never printed "The snippet/],
  ])('fails a snippet that %s', async (name, code, message) => {
    await expect(runSnippet(code, name.startsWith('never') ? { timeoutMs: 300 } : {})).rejects.toThrow(message);
  });
});
